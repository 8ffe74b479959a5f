// JSON has no dates. Where a schema wants one, it is made of the text in that place.

import type { Input, ListWant, ObjectWant, Want } from '../../schema/input.js'
import { placesIn } from '../../schema/places.js'
import { once } from '../../schema/once.js'
import { parseISODate } from './dates.js'
import { MOST_LISTED } from './refusal.js'

/** One pass over a value. */
export interface Pass {
  /** Whether a text that the schema may also take as it is becomes a date. */
  readonly prefersDates: boolean
  /** Set once there has been such a text. */
  hadChoice: boolean
  /** The first texts that stood in a date's place, and are none. */
  readonly unread: string[]
}

/** Gives a value with its dates. It copies what it changes, since the host may hold the value. */
export type Dater = (value: unknown, pass: Pass) => unknown

/** What is planned for one object of a schema. */
interface Shape {
  readonly keys: ReadonlyMap<string, Input>
  readonly others: Input
  /** The keys that lead to a date, unless any key may. */
  readonly dated: readonly string[] | undefined
  /** The keys that tell it from the other members of a union. */
  readonly tags: readonly Tag[]
}

type Tag = readonly [key: string, values: readonly unknown[]]

/** A schema that coerces reads the text by itself. Its own first step may pass a date on. */
function wantsDate(want: Want): boolean {
  if (want.kind === 'any') return want.becomes?.some(wantsDate) ?? false
  return want.kind === 'date' && !want.coerces
}

const isOpaque = ({ kind }: Want): boolean => kind === 'any'

/** A schema's own first step may pass a list or an object on as it is. */
const withPassedOn = (input: Input): Input =>
  input.some(isOpaque)
    ? input.flatMap((want) => (isOpaque(want) ? [want, ...(want.becomes ?? [])] : [want]))
    : input

/** The dates, and the lists and objects that hold one at any depth. */
function datedWantsIn(root: Input): Set<Want> {
  const places = placesIn(root, withPassedOn).reverse()
  const dated = new Set(places.flatMap(({ input }) => input.filter(wantsDate)))
  // It takes more than one round where a schema contains itself.
  for (let size = 0; size < dated.size;) {
    size = dated.size
    for (const { input, within } of places)
      if (within && input.some((want) => dated.has(want))) dated.add(within)
  }
  return dated
}

/** The way to give a value the dates that an input wants, unless it wants none. */
export function daterFor(root: Input): Dater | undefined {
  const dated = datedWantsIn(root)
  if (dated.size === 0) return undefined
  const isDated = (want: Want): boolean =>
    dated.has(want) || (isOpaque(want) && want.becomes?.some(isDated) === true)

  const shapeOf = once((want: ObjectWant): Shape => {
    const entries = want.keys()
    const others = want.others() ?? []
    const leading = entries.filter(([, input]) => input.some(isDated)).map(([key]) => key)
    return {
      keys: new Map(entries),
      others,
      dated: others.some(isDated) ? undefined : leading,
      tags: entries.flatMap(tagIn),
    }
  })

  function withDates(value: unknown, input: Input, pass: Pass): unknown {
    if (!input.some(isDated)) return value
    if (typeof value === 'string') return dateOrText(value, input, pass)
    if (typeof value !== 'object' || value === null) return value
    if (input.some(isOpaque)) pass.hadChoice = true
    if (input.some(isOpaque) && !pass.prefersDates) return value
    const wants = withPassedOn(input)
    return Array.isArray(value) ? inList(value, wants, pass) : inObject(value, wants, pass)
  }

  function inList(list: unknown[], wants: Input, pass: Pass): unknown[] {
    const lists = wants.filter((want): want is ListWant => want.kind === 'list')
    return list.map((item, at) =>
      withDates(
        item,
        joined(lists, ({ items }) => items().first[at] ?? items().rest),
        pass,
      ),
    )
  }

  function inObject(object: Record<string, any>, wants: Input, pass: Pass): object {
    const all = wants.filter((want): want is ObjectWant => want.kind === 'object').map(shapeOf)
    const shapes = all.length > 1 ? all.filter((shape) => hasTags(object, shape)) : all
    let copy = object
    for (const key of joined(shapes, (shape) => shape.dated ?? Object.keys(object))) {
      if (!Object.hasOwn(object, key) || copy[key] !== object[key]) continue
      const input = joined(shapes, ({ keys, others }) => keys.get(key) ?? others)
      const inner = withDates(object[key], input, pass)
      if (inner === object[key]) continue
      if (copy === object) copy = { ...object }
      copy[key] = inner
    }
    return copy
  }
  return (value, pass) => withDates(value, root, pass)
}

function takesText(input: Input, text: string): boolean {
  return input.some(
    (want) => isOpaque(want) || (want.kind === 'text' && (want.only?.includes(text) ?? true)),
  )
}

function tagIn([key, input]: [string, Input]): Tag[] {
  const lists = input.map((want) => ('only' in want ? want.only : undefined))
  return lists.length === 0 || lists.includes(undefined) ? [] : [[key, lists.flat()]]
}

/** An input does not say whether it takes `null`, or no value. */
function hasTags(object: Record<string, unknown>, { tags }: Shape): boolean {
  return tags.every(
    ([key, values]) => (object[key] ?? null) === null || values.includes(object[key]),
  )
}

function dateOrText(text: string, input: Input, pass: Pass): unknown {
  if (!input.some(wantsDate)) return text
  const date = parseISODate(text)
  if (!takesText(input, text)) {
    if (!date && pass.unread.length < MOST_LISTED) pass.unread.push(text)
    return date ?? text
  }
  if (date) pass.hadChoice = true
  return date && pass.prefersDates ? date : text
}

/** All that some members of a union give, each once. */
function joined<Member, Item>(
  members: readonly Member[],
  itemsOf: (member: Member) => readonly Item[],
): readonly Item[] {
  return members.length === 1 ? itemsOf(members[0]!) : [...new Set(members.flatMap(itemsOf))]
}

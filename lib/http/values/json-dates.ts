// JSON has no dates. Where a schema expects one, it is revived from the string in that place.

import { acceptsString, isAny, isArray, isObject } from '../../schema/input.js'
import type { Input, ObjectNode, TypeNode } from '../../schema/input.js'
import { once } from '../../schema/once.js'
import { placesIn } from '../../schema/places.js'
import { parseISODate } from './dates.js'
import { MAX_ISSUES } from './issue.js'

/** The state of one pass over a value. */
export interface Pass {
  /** Whether a string that the schema may also accept as it is becomes a date. */
  readonly prefersDates: boolean
  /** Set once there has been such a string. */
  hadChoice: boolean
  /** The first strings that stood in a date's place, and are not dates. */
  readonly unread: string[]
}

/** Returns a value with its dates. It copies what it changes, since the framework may hold it. */
export type DateReviver = (value: unknown, pass: Pass) => unknown

/** What is planned for one object of a schema. */
interface Shape {
  readonly keys: ReadonlyMap<string, Input>
  readonly others: Input
  /** The keys that lead to a date, unless any key may. */
  readonly dated: readonly string[] | undefined
  /** The keys that accept only some values, and so tell it from the other members of a union. */
  readonly tags: readonly [key: string, input: Input][]
}

/** A schema that coerces reads the string by itself. Its first step may pass a date on. */
function isDate(node: TypeNode): boolean {
  return isAny(node) ? !!node.pipesTo?.some(isDate) : node.kind === 'date' && !node.coerces
}

/** A schema's first step may pass an array or an object on as it is. */
const withNextStep = (input: Input): Input =>
  input.some(isAny) ? [...input, ...input.filter(isAny).flatMap((one) => one.pipesTo ?? [])] : input

/** The dates, and the arrays and objects that hold one at any depth. */
function datedNodesIn(root: Input): Set<TypeNode> {
  const places = placesIn(root, withNextStep).reverse()
  const dated = new Set(places.flatMap(({ input }) => input.filter(isDate)))
  // A recursive schema takes more than one round.
  for (let size = 0; size < dated.size;) {
    size = dated.size
    for (const { input, parent } of places)
      if (parent && input.some((node) => dated.has(node))) dated.add(parent)
  }
  return dated
}

/** The reviver of the dates that an input expects, unless it expects none. */
export function dateReviverFor(root: Input): DateReviver | undefined {
  const dated = datedNodesIn(root)
  if (dated.size === 0) return undefined
  const isDated = (node: TypeNode): boolean =>
    dated.has(node) || (isAny(node) && !!node.pipesTo?.some(isDated))

  const shapeOf = once((node: ObjectNode): Shape => {
    const entries = node.keys()
    const others = node.others() ?? []
    const leading = entries.filter(([, input]) => input.some(isDated)).map(([key]) => key)
    return {
      keys: new Map(entries),
      others,
      dated: others.some(isDated) ? undefined : leading,
      tags: entries.filter(([, input]) => input.length > 0 && input.every(({ values }) => values)),
    }
  })

  function revive(value: unknown, input: Input, pass: Pass): unknown {
    if (!input.some(isDated)) return value
    if (typeof value === 'string') return reviveString(value, input, pass)
    if (typeof value !== 'object' || value === null) return value
    if (input.some(isAny)) {
      pass.hadChoice = true
      if (!pass.prefersDates) return value
    }
    const types = withNextStep(input)
    if (!Array.isArray(value)) return reviveObject(value, types, pass)
    const arrays = types.filter(isArray)
    const itemAt = (at: number): Input =>
      union(arrays, ({ items }) => items().first[at] ?? items().rest)
    return value.map((item, at) => revive(item, itemAt(at), pass))
  }

  function reviveObject(object: Record<string, any>, types: Input, pass: Pass): object {
    const all = types.filter(isObject).map(shapeOf)
    const shapes = all.length > 1 ? all.filter((shape) => hasTags(object, shape)) : all
    let copy = object
    for (const key of union(shapes, (shape) => shape.dated ?? Object.keys(object))) {
      if (!Object.hasOwn(object, key)) continue
      const input = union(shapes, ({ keys, others }) => keys.get(key) ?? others)
      const inner = revive(object[key], input, pass)
      if (inner === object[key]) continue
      if (copy === object) copy = { ...object }
      copy[key] = inner
    }
    return copy
  }
  return (value, pass) => revive(value, root, pass)
}

/** An input does not say whether it accepts `null`, so that fits any tag. */
function hasTags(object: Record<string, unknown>, { tags }: Shape): boolean {
  return tags.every(
    ([key, input]) =>
      (object[key] ?? null) === null || input.some(({ values }) => values!.includes(object[key])),
  )
}

function reviveString(text: string, input: Input, pass: Pass): unknown {
  if (!input.some(isDate)) return text
  const date = parseISODate(text)
  if (!acceptsString(input, text)) {
    if (!date && pass.unread.length < MAX_ISSUES) pass.unread.push(text)
    return date ?? text
  }
  if (date) pass.hadChoice = true
  return date && pass.prefersDates ? date : text
}

/** The items of all members, each once. */
function union<Member, Item>(
  members: readonly Member[],
  itemsOf: (member: Member) => readonly Item[],
): readonly Item[] {
  return members.length === 1 ? itemsOf(members[0]!) : [...new Set(members.flatMap(itemsOf))]
}

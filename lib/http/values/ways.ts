// From what was sent, and what a schema takes, to the values that are worth offering to it.

import type { Input, ListWant, ScalarWant, Want } from '../../schema/input.js'
import { datePartsOf, parseDate } from './dates.js'
import { isBlank, itemsOf, sentOf, type Sent } from './pairs.js'
import { missing, MOST_LISTED, ofItem, Refusal } from './refusal.js'
import { ANY_NUMBER, isDecimal, SCALARS, type Scalar } from './scalars.js'

/** One way to read what was sent. */
export interface Way {
  readonly value: unknown
  /** What to say first if the schema refuses the value. */
  readonly fault?: Refusal | undefined
  /** Whether the fault stands whatever the schema says. */
  readonly barred?: boolean | undefined
  /** Whether it may only follow a way that the schema found to be of the wrong kind. */
  readonly guess?: boolean | undefined
}

/** The way to read a value that is absent. */
export const NOTHING: Way = { value: undefined, fault: /* @__PURE__ */ missing() }

/** Asks a schema that has refused no value for its words on an empty text. It gives no value. */
export const BLANK: Way = { value: '' }

/** Whether a key was sent blank to a schema that may have a rule against an empty text. */
export function isBlankText(input: Input, sent: Sent | undefined): boolean {
  const staysText = (want: Want): boolean => want.kind === 'text' || isAny(want)
  return (
    sent?.texts.every(isBlank) === true &&
    input.some((want) => want.kind === 'text' && !want.only && (want.gives ?? []).every(staysText))
  )
}

/**
 * The types that convert a text. Where a schema takes several, `1` is a number before it is true.
 */
const CONVERTERS = [ANY_NUMBER, ...[BigInt, Boolean, Date].map((type) => SCALARS.get(type)!)]
const CONVERTER_OF = new Map<Want['kind'], Scalar>(CONVERTERS.map((one) => [one.kind, one]))

const isList = (want: Want): want is ListWant => want.kind === 'list' || want.kind === 'set'
const isAny = (want: Want): boolean => want.kind === 'any'

/**
 * The ways to read a key for a schema, best first. There are none if all that was sent is blank.
 */
export function waysToRead(input: Input, sent: Sent, split?: string): Way[] {
  if (sent.fault) return [{ value: undefined, fault: sent.fault, barred: true }]
  if (sent.value) return [{ value: sent.value }]
  const value = sent.texts.length === 1 && !split ? plainValue(input, sent.texts[0]!) : undefined
  if (value !== undefined) return [{ value }]

  const texts = itemsOf(sent, split)
  if (texts.length === 0) return []
  if (input.length === 1 && isList(input[0]!)) {
    const way = listWay(input[0], texts)
    return way ? [way] : []
  }
  const isLone = texts.length === 1 && !sent.indexes
  const takesList = input.some((want) => isList(want) || isAny(want))
  // To take the last of items that were split would drop the others silently.
  const asList = !isLone && (takesList || (split !== undefined && texts.length > 1))
  return asList
    ? waysForList(input, texts)
    : waysForLone(input, split ? texts[0]! : sent.texts.at(-1)!)
}

/** Nearly every value is one good text for one kind, and has only this way. */
function plainValue(input: Input, text: string | null): unknown {
  if (input.length !== 1) return undefined
  const want = input[0]!
  if (want.kind === 'text') return isBlank(text) || coercesTextToBoolean(want) ? undefined : text
  if (want.kind === 'date' && want.coerces) return undefined
  const value = CONVERTER_OF.get(want.kind)?.read(text)
  return value instanceof Refusal ? undefined : value
}

function waysForList(input: Input, texts: (string | null)[]): Way[] {
  const lists = input.filter(isList).flatMap((list) => listWay(list, texts) ?? [])
  if (texts.every(isBlank) || (lists.length > 0 && !input.some(isAny))) return lists
  const asSent = { value: texts.map((text) => text ?? '') }
  return [asSent, ...lists, ...guesses(input, (becomes) => waysToRead(becomes, sentOf(texts)))]
}

function waysForLone(input: Input, text: string | null): Way[] {
  const single = conversions(input, text)
  // A schema that takes a text apart by itself has had its say, and a list of one would overturn
  // it.
  const parsesText = input.some(({ kind, becomes }) => kind === 'text' && becomes)
  const lists = parsesText && single.length > 0 ? [] : input.filter(isList)
  const ways =
    lists.length > 0 ? [...single, ...lists.flatMap((list) => listWay(list, [text]) ?? [])] : single
  if (isBlank(text)) return ways

  const opaque = input.find(isAny)
  if (!opaque) return ways.length > 0 ? ways : [unconverted(input, text!)]
  const asList = { value: [text], guess: opaque.becomes !== undefined }
  return [...ways, ...guesses(input, (becomes) => waysForLone(becomes, text)), asList]
}

/** A schema's own first step may pass the value on as it is, to a step that wants it converted. */
function guesses(input: Input, waysFor: (becomes: Input) => Way[]): Way[] {
  const becomes = input.find(isAny)?.becomes?.filter((want) => !isAny(want)) ?? []
  const ways = becomes.length > 0 ? waysFor(becomes) : []
  return ways
    .filter((way) => !way.fault)
    .map(({ value }) => ({ value, guess: !isConvertedList(value) }))
}

/** Such a list has no text left to take apart, so it cannot overturn a rule. */
function isConvertedList(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item !== 'string')
}

/** The values that one text can be. The text itself comes first, if the schema takes it. */
function conversions(input: Input, text: string | null): Way[] {
  if (text === null) return waysForBareKey(input)
  if (isBlank(text)) return []
  if (input.some(coercesTextToBoolean)) return [spelledForCoercion(text)]
  const takesText = input.some(
    (want) => isAny(want) || (want.kind === 'text' && (want.only?.includes(text) ?? true)),
  )
  const converted = converting(input, text).filter((way) => !way.fault)
  return takesText ? [{ value: text }, ...converted] : converted
}

/** As `z.string().pipe(z.coerce.boolean())` does. */
function coercesTextToBoolean(want: Want): boolean {
  const next = want.kind === 'text' && !want.only ? want.becomes?.[0] : undefined
  return next?.kind === 'boolean' && next.coerces === true
}

/** The only text that JavaScript coerces to false is the empty one. */
function spelledForCoercion(text: string): Way {
  const flag = SCALARS.get(Boolean)!.read(text)
  return flag instanceof Refusal
    ? { value: text, fault: flag, barred: true }
    : { value: flag ? text : '' }
}

/** A schema that makes a boolean of a text, as zod's `stringbool` does, is a flag too. */
function waysForBareKey(input: Input): Way[] {
  const isBoolean = ({ kind }: Want): boolean => kind === 'boolean'
  if (input.some(isBoolean)) return [{ value: true }]
  const spellsFlag = input.some(({ kind, becomes }) => kind === 'text' && becomes?.some(isBoolean))
  return spellsFlag ? [{ value: 'true' }] : []
}

function converting(input: Input, text: string): Way[] {
  const ways: Way[] = []
  for (const scalar of CONVERTERS) {
    const want = input.find((other): other is ScalarWant => other.kind === scalar.kind)
    if (want) ways.push(convertedFor(want, scalar, text))
  }
  return ways
}

function convertedFor({ coerces }: ScalarWant, { kind, read }: Scalar, text: string): Way {
  if (coerces && isLeftToCoercion(kind, text.trim())) return { value: text }
  const value = read(text)
  return value instanceof Refusal ? { value: text, fault: value, barred: coerces } : { value }
}

/**
 * A coercing schema keeps the forms that are its own, such as `0x10`, `March 4, 2025` or a time in
 * the server's zone. It would misread `false`, 30 February and a long id, so those are read here.
 */
function isLeftToCoercion(kind: Want['kind'], text: string): boolean {
  if (kind === 'boolean') return false
  if (kind !== 'date') return !isDecimal(text)
  const parts = datePartsOf(text)
  if (!parts) return true
  return !parts.zone && !Number.isNaN(Date.parse(text)) && parseDate(text) !== undefined
}

/**
 * A text that is nothing that the schema takes still goes to it, for its `catch` or its message.
 */
function unconverted(input: Input, text: string): Way {
  const faults = converting(input, text)
  const isOfOneKind = input.every(({ kind }) => kind === input[0]!.kind)
  return faults.find(({ barred }) => barred || isOfOneKind) ?? { value: text }
}

function listWay({ kind, items }: ListWant, texts: (string | null)[]): Way | undefined {
  const { first, rest } = items()
  const values: unknown[] = []
  const faults: Refusal[] = []
  let barred = false
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index] as string | null
    const way = itemWay(first[index] ?? rest, text)
    // A blank in a tuple keeps its position.
    if (way || index < first.length) values.push(way?.value)
    if (way?.barred) barred = true
    if (way?.fault && faults.length < MOST_LISTED) faults.push(ofItem(way.fault, index, text))
  }
  if (texts.every(isBlank) && !values.includes(true)) return undefined
  const value = kind === 'set' ? new Set(values) : values
  return { value, fault: faults[0]?.and(faults.slice(1)), barred }
}

/** A blank item is dropped, unless the list is one of plain texts. */
function itemWay(input: Input, text: string | null): Way | undefined {
  const value = plainValue(input, text)
  if (value !== undefined) return { value }
  const [way] = conversions(input, text)
  if (way || !isBlank(text)) return way ?? unconverted(input, text!)
  const keepsBlank = input.every(
    ({ kind, becomes }) => (kind === 'text' || kind === 'any') && !becomes,
  )
  return keepsBlank ? { value: text ?? '' } : undefined
}

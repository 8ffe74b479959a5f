// From what was sent, and what a schema accepts, to the values that are worth validating.

import { acceptsString, isAny, isArray } from '../../schema/input.js'
import type { ArrayNode, Input, TypeNode } from '../../schema/input.js'
import type { Candidate } from './candidate.js'
import { datePartsOf, parseDate } from './dates.js'
import { Issue } from './issue.js'
import { readItems } from './items.js'
import { isBlank, itemsOf, sentOf, type Sent } from './pairs.js'
import { CONVERTERS, isDecimal, SCALARS } from './scalars.js'

const mayBeString = (node: TypeNode): boolean => node.kind === 'string' || isAny(node)

/** Whether a key was sent blank to a schema that may have a rule against an empty string. */
export function isBlankString(input: Input, sent: Sent | undefined): boolean {
  return (
    sent?.strings.every(isBlank) === true &&
    input.some(
      ({ kind, values, output = [] }) => kind === 'string' && !values && output.every(mayBeString),
    )
  )
}

/** The candidates for a key, best first. There are none if all that was sent is blank. */
export function candidatesFor(input: Input, sent: Sent, split?: string): Candidate[] {
  if (sent.issue) return [{ value: undefined, issue: sent.issue, isRejected: true }]
  if (sent.value !== undefined) return [{ value: sent.value }]
  const value =
    sent.strings.length === 1 && !split ? plainValue(input, sent.strings[0]!) : undefined
  if (value !== undefined) return [{ value }]

  const strings = itemsOf(sent, split)
  if (strings.length === 0) return []
  if (input.length === 1 && isArray(input[0]!)) return asArray(input[0], strings)
  const isSingle = strings.length === 1 && !sent.indexes
  const acceptsArray = input.some((node) => isArray(node) || isAny(node))
  // To take the last of items that were split would drop the others silently.
  return !isSingle && (acceptsArray || (split && strings.length > 1))
    ? forSeveral(input, strings)
    : forSingle(input, split ? strings[0]! : sent.strings.at(-1)!)
}

/** Nearly every value is one valid string for one type, and has no other candidate. */
function plainValue(input: Input, text: string | null): unknown {
  if (input.length !== 1) return undefined
  const node = input[0]!
  if (node.kind === 'string') return isBlank(text) || coercesToBoolean(node) ? undefined : text
  if (node.kind === 'date' && node.coerces) return undefined
  const value = CONVERTERS.get(node.kind)?.read(text)
  return value instanceof Issue ? undefined : value
}

function forSeveral(input: Input, strings: (string | null)[]): Candidate[] {
  const arrays = input.filter(isArray).flatMap((node) => asArray(node, strings))
  if (strings.every(isBlank) || (arrays.length > 0 && !input.some(isAny))) return arrays
  const asSent = { value: strings.map((text) => text ?? '') }
  return [asSent, ...arrays, ...guesses(input, (next) => candidatesFor(next, sentOf(strings)))]
}

function forSingle(input: Input, text: string | null): Candidate[] {
  const candidates = asScalar(input, text)
  // A schema that splits a string by itself has decided, and an array of one would overrule it.
  const parses =
    candidates.length > 0 && input.some(({ kind, pipesTo }) => kind === 'string' && pipesTo)
  if (!parses)
    for (const node of input) if (isArray(node)) candidates.push(...asArray(node, [text]))
  if (isBlank(text)) return candidates

  const opaque = input.find(isAny)
  if (!opaque) return candidates.length > 0 ? candidates : [unconverted(input, text!)]
  const wrapped = { value: [text], isGuess: !!opaque.pipesTo }
  return [...candidates, ...guesses(input, (next) => forSingle(next, text)), wrapped]
}

/** A schema's first step may pass the value on as it is, to a step that needs it converted. */
function guesses(input: Input, candidatesOf: (next: Input) => Candidate[]): Candidate[] {
  const next = input.find(isAny)?.pipesTo?.filter((node) => !isAny(node)) ?? []
  return (next.length > 0 ? candidatesOf(next) : [])
    .filter(({ issue }) => !issue)
    .map(({ value }) => ({ value, isGuess: !isConvertedArray(value) }))
}

/** Such an array has no string left to split, so it cannot overrule the schema. */
function isConvertedArray(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item !== 'string')
}

/** The values that one string can be. The string itself comes first, if the schema accepts it. */
function asScalar(input: Input, text: string | null): Candidate[] {
  if (text === null) return asFlag(input)
  if (isBlank(text)) return []
  if (input.some(coercesToBoolean)) {
    const flag = SCALARS.get(Boolean)!.read(text)
    if (flag instanceof Issue) return [{ value: text, issue: flag, isRejected: true }]
    // The only string that JavaScript coerces to false is the empty one.
    return [{ value: flag ? text : '' }]
  }
  const converted = conversions(input, text).filter(({ issue }) => !issue)
  return acceptsString(input, text) ? [{ value: text }, ...converted] : converted
}

/** As `z.string().pipe(z.coerce.boolean())` does. */
function coercesToBoolean({ kind, values, pipesTo }: TypeNode): boolean | undefined {
  return kind === 'string' && !values && pipesTo?.[0]?.kind === 'boolean' && pipesTo[0].coerces
}

/** A bare key. A schema that parses a boolean, as zod's `stringbool` does, is a flag too. */
function asFlag(input: Input): Candidate[] {
  const isBoolean = ({ kind }: TypeNode): boolean => kind === 'boolean'
  if (input.some(isBoolean)) return [{ value: true }]
  const parses = input.some(({ kind, pipesTo }) => kind === 'string' && pipesTo?.some(isBoolean))
  return parses ? [{ value: 'true' }] : []
}

function conversions(input: Input, text: string): Candidate[] {
  const candidates: Candidate[] = []
  for (const { kind, read } of CONVERTERS.values()) {
    const node = input.find((one) => one.kind === kind)
    if (!node) continue
    const value = node.coerces && isLeftToCoercion(kind, text.trim()) ? text : read(text)
    const isInvalid = value instanceof Issue
    candidates.push(isInvalid ? { value: text, issue: value, isRejected: node.coerces } : { value })
  }
  return candidates
}

/**
 * A coercing schema keeps the formats that only it reads, such as `0x10`, `March 4, 2025` or a time
 * in the server's zone. It would misread `false`, 30 February and a long id, so those are read here.
 */
function isLeftToCoercion(kind: TypeNode['kind'], text: string): boolean {
  if (kind !== 'date') return kind !== 'boolean' && !isDecimal(text)
  const parts = datePartsOf(text)
  return !parts || (!parts.zone && !Number.isNaN(Date.parse(text)) && !!parseDate(text))
}

/** A string that fits none of a schema's types still goes to it, for its `catch` or its message. */
function unconverted(input: Input, text: string): Candidate {
  const hasOneType = input.every(({ kind }) => kind === input[0]!.kind)
  return conversions(input, text).find((one) => one.isRejected || hasOneType) ?? { value: text }
}

function asArray({ kind, items }: ArrayNode, strings: (string | null)[]): Candidate[] {
  const { first, rest } = items()
  // No schema runs here, so nothing is async.
  const array = readItems(strings, (text, index, isAllBlank) => {
    const input = first[index] ?? rest
    const value = plainValue(input, text)
    if (value !== undefined) return { value }
    const [scalar] = asScalar(input, text)
    if (scalar || !isBlank(text)) return scalar ?? unconverted(input, text!)
    const keepsBlank = input.every((node) => mayBeString(node) && !node.pipesTo)
    const blank = keepsBlank && !isAllBlank ? (text ?? '') : undefined
    // A blank in a tuple keeps its position.
    return blank !== undefined || index < first.length ? { value: blank } : undefined
  }) as Candidate | undefined
  if (!array) return []
  return [kind === 'set' ? { ...array, value: new Set(array.value as unknown[]) } : array]
}

// The built-in types: each turns one string into one value.

import type { ScalarNode } from '../../schema/input.js'
import { parseDate } from './dates.js'
import { Issue } from './issue.js'
import type { IntegerType } from './types.js'

/** The query type of whole numbers that JavaScript holds exactly. */
export const Integer = /* @__PURE__ */ Symbol.for('predecorate.Integer') as unknown as IntegerType
// A registered symbol is the same in both builds, but its own type would widen in an
// object literal.

/** One built-in type. */
export interface Scalar {
  readonly kind: ScalarNode['kind']
  /** Completes "must be …". */
  readonly expected: string
  /** Returns the value, an issue, or `undefined` for a blank. `null` is a bare key. */
  readonly read: (text: string | null) => unknown
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
const WHOLE = /^[+-]?\d+$/
const TRUE = /^(?:1|t|true|y|yes|on)$/i
const FALSE = /^(?:0|f|false|n|no|off)$/i
// Converting digits to a BigInt takes more than linear time.
const MAX_DIGITS = 4096

function scalar(kind: Scalar['kind'], expected: string, parse: (text: string) => unknown): Scalar {
  const bare = kind === 'boolean' ? true : undefined
  function read(text: string | null): unknown {
    if (text === null) return bare
    const trimmed = text.trim()
    if (trimmed === '') return undefined
    return parse(trimmed) ?? new Issue(`must be ${expected}`, { got: text })
  }
  return { kind, expected, read }
}

/** Whether a string is written as a decimal number, of whatever size. */
export function isDecimal(text: string): boolean {
  return DECIMAL.test(text)
}

/** Up to so many digits, a whole number and its power of ten are both exact, and so is dividing. */
const MAX_SHORT_DIGITS = 15

/**
 * A short run of digits with at most one point, which nearly every number in a query is. Reading
 * it here saves a sixth of the time of binding. Any other string returns `undefined`.
 */
function parseShort(text: string, mayHavePoint: boolean): number | undefined {
  if (text.length > MAX_SHORT_DIGITS) return undefined
  let digits = 0
  let scale = 0
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit
      scale *= 10
    } else if (text[at] === '.' && mayHavePoint && at > 0 && scale === 0) scale = 1
    else return undefined
  }
  return digits / (scale || 1)
}

function parseNumber(text: string): number | Issue | undefined {
  return parseShort(text, true) ?? parseAnyNumber(text)
}

function parseAnyNumber(text: string): number | Issue | undefined {
  const number = isDecimal(text) ? parseFloat(text) : NaN
  if (!Number.isFinite(number)) return undefined
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER || !losesDigits(text, number)) return number
  return new Issue('must be a number that is small enough to keep all its digits', { got: text })
}

/** A long id would come out as its neighbour. A number that reads back as written loses nothing. */
function losesDigits(text: string, number: number): boolean {
  const digits = /^[+-]?0*([1-9]\d*)(?:\.\d*)?$/.exec(text)?.[1]
  const size = Math.abs(number)
  return digits !== undefined && digits !== String(size) && digits !== String(BigInt(size))
}

function parseInteger(text: string): number | undefined {
  const number = parseShort(text, false) ?? (WHOLE.test(text) ? Number(text) : NaN)
  // Adding zero turns -0 into 0.
  return Number.isSafeInteger(number) ? number + 0 : undefined
}

function parseBigInt(text: string): bigint | undefined {
  return text.length <= MAX_DIGITS && WHOLE.test(text) ? BigInt(text) : undefined
}

function parseBoolean(text: string): boolean | undefined {
  if (text === 'true' || text === 'false') return text === 'true'
  return TRUE.test(text) ? true : FALSE.test(text) ? false : undefined
}

/** The built-in types, by what a user writes for each. */
export const SCALARS: ReadonlyMap<unknown, Scalar> = /* @__PURE__ */ builtInScalars()

function builtInScalars(): Map<unknown, Scalar> {
  return new Map<unknown, Scalar>([
    [String, { kind: 'string', expected: 'text', read: (text) => text ?? '' }],
    [Number, scalar('number', 'a decimal number such as 2.5', parseNumber)],
    [Integer, scalar('number', 'a whole number of safe size, such as 20', parseInteger)],
    [BigInt, scalar('bigint', `a whole number of at most ${MAX_DIGITS} digits`, parseBigInt)],
    [Boolean, scalar('boolean', 'true or false (or 1/0, yes/no, on/off)', parseBoolean)],
    [
      Date,
      scalar(
        'date',
        'an existing ISO 8601 date or time such as 2024-02-29 or 2024-02-29T13:30Z',
        parseDate,
      ),
    ],
  ])
}

/** The types that convert a string for a schema. Where it accepts several, `1` is a number first. */
export const CONVERTERS: ReadonlyMap<string, Scalar> = /* @__PURE__ */ convertersByKind()

function convertersByKind(): Map<string, Scalar> {
  // This message has no example, since the schema might reject that too.
  const number = scalar('number', 'a number, in decimal digits', parseNumber)
  const all = [number, ...[BigInt, Boolean, Date].map((type) => SCALARS.get(type)!)]
  return new Map(all.map((one) => [one.kind, one]))
}

// The built-in types: each turns one text into one value.

import { quoted, Refusal } from './problem.js'
import type { IntegerType } from './types.js'

/** The query type of whole numbers that JavaScript holds exactly. */
export const Integer = /* @__PURE__ */ Symbol.for('predecorate.Integer') as unknown as IntegerType
// A registered symbol is the same in both builds, but its own type would widen in an
// object literal.

export interface Scalar {
  /** Completes "must be …". */
  readonly expected: string
  /** Gives the value, a refusal, or `undefined` for a blank. `null` is a bare key. */
  readonly read: (text: string | null) => unknown
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
const WHOLE = /^[+-]?\d+$/
const TRUE = /^(?:1|t|true|y|yes|on)$/i
const FALSE = /^(?:0|f|false|n|no|off)$/i
// The space before an offset is what an unencoded `+` decodes to.
const ISO_DATE =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:Z|([+ -])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i
// Converting digits to a BigInt takes more than linear time.
const MOST_DIGITS = 4096

function scalar(expected: string, parse: (text: string) => unknown, bare?: unknown): Scalar {
  function read(text: string | null): unknown {
    if (text === null) return bare
    const trimmed = text.trim()
    if (trimmed === '') return undefined
    return parse(trimmed) ?? new Refusal(`must be ${expected}, not ${quoted(text)}`)
  }
  return { expected, read }
}

function parseNumber(text: string): number | undefined {
  const number = DECIMAL.test(text) ? parseFloat(text) : NaN
  return Number.isFinite(number) ? number : undefined
}

function parseInteger(text: string): number | undefined {
  const number = WHOLE.test(text) ? Number(text) : NaN
  // Adding zero turns -0 into 0.
  return Number.isSafeInteger(number) ? number + 0 : undefined
}

function parseBigInt(text: string): bigint | undefined {
  return text.length <= MOST_DIGITS && WHOLE.test(text) ? BigInt(text) : undefined
}

function parseBoolean(text: string): boolean | undefined {
  if (text === 'true' || text === 'false') return text === 'true'
  return TRUE.test(text) ? true : FALSE.test(text) ? false : undefined
}

function parseDate(text: string): Date | undefined {
  const match = ISO_DATE.exec(text)
  if (!match) return undefined
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = ''] = match
  const [sign, offsetHours = 0, offsetMinutes = 0] = match.slice(8)

  // `Date` rolls 30 February over to March, so a date exists only if it reads back as written.
  const written = `-${month}-${day}T${hour}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}Z`
  const local = new Date(year + written)
  if (!local.toJSON()?.endsWith(written)) return undefined

  const offset =
    (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -60_000 : 60_000)
  const date = new Date(local.getTime() - offset)
  return Number.isNaN(date.getTime()) ? undefined : date
}

export const SCALARS: ReadonlyMap<unknown, Scalar> = new Map<unknown, Scalar>([
  [String, { expected: 'text', read: (text) => text ?? '' }],
  [Number, scalar('a decimal number such as 2.5', parseNumber)],
  [Integer, scalar('a whole number of safe size, such as 20', parseInteger)],
  [BigInt, scalar(`a whole number of at most ${MOST_DIGITS} digits`, parseBigInt)],
  [Boolean, scalar('true or false (or 1/0, yes/no, on/off)', parseBoolean, true)],
  [
    Date,
    scalar('an existing ISO 8601 date or time such as 2024-02-29 or 2024-02-29T13:30Z', parseDate),
  ],
])

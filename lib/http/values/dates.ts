// The formats of a date that have only one meaning. `new Date(text)` is no help: it rolls
// 30 February over to March, guesses at `01/02/2024`, and reads a time in the server's own zone.

const MONTHS = /* @__PURE__ */ 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ')
const WEEKDAYS = /* @__PURE__ */ 'sun mon tue wed thu fri sat'.split(' ')
const MINUTE = 60_000
const DAY = 86_400_000

const FORMATS = /* @__PURE__ */ compileFormats()

function compileFormats(): RegExp[] {
  const YEAR = '(?<year>\\d{4}|[+-]\\d{6})'
  const WEEKDAY = '(?<weekday>[a-z]{3})'
  const FRACTION = '(?:[.,](?<fraction>\\d+))?'
  const TIME = `(?<hour>\\d\\d):(?<minute>\\d\\d)(?::(?<second>\\d\\d)${FRACTION})?`
  const BASIC_TIME = `(?<hour>\\d\\d)(?<minute>\\d\\d)(?:(?<second>\\d\\d)${FRACTION})?`
  // A space for a sign is what an unencoded `+` decodes to.
  const OFFSET = '(?<sign>[+ -])(?<hours>[01]\\d|2[0-3])(?::?(?<minutes>[0-5]\\d))?'
  // Beside an offset, the zone's name says nothing more: `(Central European Time)`, `[Europe/Paris]`.
  const ZONE_NAME = '(?: \\(.*\\)|\\[[\\w/+-]+\\]| [a-z]{3,5})?'
  const ZONE = `(?<zone>Z| ?(?:GMT|UTC)|(?: ?(?:GMT|UTC)| )?${OFFSET}${ZONE_NAME})?`

  return [
    // ISO 8601, and what SQL, Python, Ruby and Go make of it
    `${YEAR}-(?<month>\\d\\d)(?:-(?<day>\\d\\d)(?:[T ]${TIME}${ZONE})?)?`,
    `(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)T${BASIC_TIME}${ZONE}`,
    `(?<year>\\d{4})-W(?<week>\\d\\d)`,
    // `String(date)`, which `URLSearchParams` and jQuery send
    `${WEEKDAY} (?<month>[a-z]{3}) (?<day>\\d\\d) (?<year>-?\\d{4,6})(?: ${TIME}${ZONE})?`,
    // `toUTCString()`, and the dates of HTTP and mail
    `(?:${WEEKDAY}, )?(?<day>\\d\\d?) (?<month>[a-z]{3}) (?<year>-?\\d{4,6})(?: ${TIME}${ZONE})?`,
  ].map((format) => new RegExp(`^${format}$`, 'i'))
}

/** The parts of a date as they were written. */
export type DateParts = Partial<Record<string, string>>

/** The parts of a string that is written as a date, whether or not that date exists. */
export function datePartsOf(text: string): DateParts | undefined {
  // ofetch sends a date as JSON, with the quotes.
  const unquoted = text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1) : text
  for (const format of FORMATS) {
    const parts = format.exec(unquoted)?.groups
    if (parts) return parts
  }
  return undefined
}

/** Lets through those of the formats that are ISO 8601, with the space for `T` that RFC 3339 allows. */
const ISO = /^[+-]?\d{4}[\dW-]+(?:[T ][\d:.,]+(?:Z|[+-][\d:]+)?)?$/i
const OF_TO_JSON = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?Z$/

/** The date that an ISO 8601 string stands for, if it exists. */
export function parseISODate(text: string): Date | undefined {
  // Most have this format, which JavaScript reads much faster. A day that has rolled over shows.
  const date = OF_TO_JSON.test(text) ? new Date(text) : undefined
  if (date?.getUTCDate() === Number(text.slice(8, 10))) return date
  return ISO.test(text) ? parseDate(text) : undefined
}

/** The date that a string stands for, if it exists. Without a zone it is in UTC. */
export function parseDate(text: string): Date | undefined {
  const parts = datePartsOf(text)
  if (!parts) return undefined
  const day = parts.week ? startOfWeek(Number(parts.year), Number(parts.week)) : startOfDay(parts)
  const date = new Date(day + timeOfDay(parts) - offsetOf(parts))
  return Number.isNaN(date.getTime()) ? undefined : date
}

/** Returns `NaN` unless the day exists, and falls on the weekday that is named. */
function startOfDay({ year, month = '', day = '1', weekday }: DateParts): number {
  const index = /\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.toLowerCase())
  const date = utcDay(Number(year), index, Number(day))
  const isWeekday = !weekday || weekday.toLowerCase() === WEEKDAYS[date.getUTCDay()]
  return date.getUTCMonth() === index && isWeekday ? date.getTime() : NaN
}

/** A week begins on Monday, and belongs to the year of its Thursday. 4 January is in the first. */
function startOfWeek(year: number, week: number): number {
  const within = utcDay(year, 0, 4 + (week - 1) * 7)
  const monday = within.getTime() - ((within.getUTCDay() + 6) % 7) * DAY
  return new Date(monday + 3 * DAY).getUTCFullYear() === year ? monday : NaN
}

/** `Date.UTC` would take the year 50 for 1950. */
function utcDay(year: number, month: number, day: number): Date {
  const date = new Date(0)
  date.setUTCFullYear(year, month, day)
  return date
}

function timeOfDay({ hour = '0', minute = '0', second = '0', fraction = '' }: DateParts): number {
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return NaN
  const milliseconds = Number(fraction.padEnd(3, '0').slice(0, 3))
  return (Number(hour) * 60 + Number(minute)) * MINUTE + Number(second) * 1000 + milliseconds
}

function offsetOf({ sign, hours = '0', minutes = '0' }: DateParts): number {
  return (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -MINUTE : MINUTE)
}

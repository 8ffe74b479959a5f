// Parses multipart/form-data (RFC 7578) in linear time. A part is a view of the body's bytes.

import type { Bytes } from '../reply.js'
import { bytesOf } from '../values/escapes.js'
import { Issue, quoted } from '../values/issue.js'
import { tooManyPairs } from '../values/pairs.js'
import { parseParameters } from './parameters.js'

/** One part of a body. Its headers are byte strings, since a later part may name their charset. */
export interface BodyPart {
  /** The parameters of its `Content-Disposition`, which include `name`. */
  readonly disposition: ReadonlyMap<string, string>
  readonly type: string | undefined
  readonly content: Bytes
}

const TAB = 9
const LF = 10
const CR = 13
const SPACE = 32
const DASH = 45
const LINE_END = [CR, LF]
const BLANK_LINE = [CR, LF, CR, LF]
const MAX_HEADER_BYTES = 16_384
const USE_CRLF = 'end each of its lines with CR LF'

const malformed = (why: string): Issue => new Issue(`is not valid multipart/form-data; ${why}`)

/** Returns the parts of a body that has at most `maxParts`, or what is wrong with it. */
export function parseMultipart(body: Bytes, type: string, maxParts: number): BodyPart[] | Issue {
  const boundary = parseParameters(type)?.get('boundary')
  if (!boundary)
    return new Issue('has no boundary in its Content-Type; let the client set that header itself')
  const sections = split(body, bytesOf(`--${boundary}`), maxParts)
  if (sections instanceof Issue) return sections
  // For a form with no fields, .NET sends one part that is only a blank line.
  const parts = sections.filter(({ length }) => length > BLANK_LINE.length).map(parsePart)
  return parts.find((part) => part instanceof Issue) ?? (parts as BodyPart[])
}

/** Returns what lies between the delimiters, with the line end on each side. */
function split(body: Bytes, delimiter: Bytes, maxParts: number): Bytes[] | Issue {
  const sections: Bytes[] = []
  let start: number | undefined
  // A boundary has no line feed, so no byte is compared twice.
  for (let line = 0; line < body.length; line = body.indexOf(LF, line) + 1 || body.length) {
    if (!isAt(body, line, delimiter)) continue
    let end = line + delimiter.length
    const isLast = body[end] === DASH && body[end + 1] === DASH
    if (isLast) end += 2
    while (body[end] === SPACE || body[end] === TAB) end++
    if (end < body.length && body[end] !== CR && body[end] !== LF) continue
    if (line > 0 && body[line - 2] !== CR) {
      // After a bare line feed it is content, unless it plainly begins a part.
      if (/^\s+content-/i.test(headOf(body.subarray(end), 10))) return malformed(USE_CRLF)
      continue
    }
    if (!isLast && end + 1 < body.length && !isAt(body, end, LINE_END)) return malformed(USE_CRLF)

    if (start !== undefined) sections.push(body.subarray(start, line))
    // To skip this as a preamble would lose a field.
    else if (/^content-disposition:/im.test(headOf(body.subarray(0, line))))
      return malformed('its first part does not follow a line with just the boundary')
    if (isLast) return sections
    if (sections.length >= maxParts) return tooManyPairs(maxParts)
    start = end
  }
  if (start === undefined) return malformed('no line has the boundary of its Content-Type')
  return malformed('it is cut short before its last boundary')
}

function isAt(body: Bytes, at: number, expected: ArrayLike<number>): boolean {
  let length = 0
  while (length < expected.length && body[at + length] === expected[length]) length++
  return length === expected.length
}

/** The start of a section as a byte string. */
function headOf(section: Bytes, length = MAX_HEADER_BYTES): string {
  return Reflect.apply(String.fromCharCode, undefined, section.subarray(0, length))
}

function parsePart(section: Bytes, index: number): BodyPart | Issue {
  const invalid = (why: string): Issue => malformed(`part ${index + 1} ${why}`)
  let end = 0
  while (!isAt(section, end, BLANK_LINE)) {
    if (++end > Math.min(section.length, MAX_HEADER_BYTES))
      return invalid(`has no blank line after at most ${MAX_HEADER_BYTES} bytes of headers`)
  }
  const head = headOf(section, end).replace(/\r\n(?=[ \t])/g, '')
  if (/[^\r]\n/.test(head)) return malformed(USE_CRLF)
  const header = (name: string): string | undefined =>
    new RegExp(`^content-${name}:[ \t]*(.*[^ \t\r])?`, 'im').exec(head)?.[1]

  const line = header('disposition') ?? ''
  const disposition = /^form-data\s*;/i.test(line) ? parseParameters(line) : undefined
  if (!disposition?.has('name'))
    return invalid(`needs Content-Disposition: form-data; name="…", not ${quoted(line)}`)
  const encoding = header('transfer-encoding') ?? 'binary'
  const content = undoTransferEncoding(section.subarray(end + 4, -2), encoding.toLowerCase())
  if (!content) return invalid(`cannot be read as ${quoted(encoding)}; send its bytes as they are`)
  return { disposition, type: header('type'), content }
}

function undoTransferEncoding(content: Bytes, encoding: string): Bytes | undefined {
  if (encoding !== 'base64') return /^(?:binary|[78]bit)$/.test(encoding) ? content : undefined
  try {
    return bytesOf(atob(new TextDecoder().decode(content)))
  } catch {
    return undefined
  }
}

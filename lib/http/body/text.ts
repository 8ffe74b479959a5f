// Decodes bytes by their charset. Invalid bytes are rejected, and never replaced.

import { HttpError } from '../errors/http-error.js'
import { decodeUTF8 } from '../values/escapes.js'
import { Issue, quoted } from '../values/issue.js'
import { compressionMarked } from './compression.js'
import { parseParameters } from './parameters.js'

const MULTI_BYTE = /^(?:gb|big5|euc|shift|iso-2022)/

/** The issue of a body that a framework has decoded as UTF-8, whatever its label said. */
export const MISDECODED = /* @__PURE__ */ new Issue('has lost characters on its way; send UTF-8')

/** The lower-case `charset` of a content type. Nearly all requests are spared the parser. */
export function charsetOf(type = ''): string | undefined {
  if (!type.includes(';')) return undefined
  if (/^[^;]*; ?charset=utf-8$/i.test(type)) return 'utf-8'
  return parseParameters(type)?.get('charset')?.toLowerCase() || undefined
}

/** Whether a charset is named, and is not UTF-8 or UTF-16. Such a one cannot spell U+FFFD. */
export const isLegacy = (charset: string | undefined): charset is string =>
  charset !== undefined && !charset.startsWith('utf')

/** Returns the platform's decoder for a charset, or throws a 415. */
function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true })
  } catch {
    throw new HttpError(415, `The charset ${quoted(charset)} cannot be read; send UTF-8`)
  }
}

/** Returns the text, or `undefined` if the bytes are not valid in the charset. */
export function decodeAs(bytes: Uint8Array, charset = 'utf-8'): string | undefined {
  if (charset === 'utf-8') return decodeUTF8(bytes)
  const decoder = decoderFor(charset)
  // Many clients write ISO-8859-1 by default, whatever they send. No text in it looks like UTF-8.
  const mislabelled = decoder.encoding === 'windows-1252' ? decodeUTF8(bytes) : undefined
  try {
    // Given all the bytes at once, some releases of Node read windows-1252 as Latin-1, and lose `€`.
    return mislabelled ?? decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    return undefined
  }
}

/** The first bytes may be a byte-order mark, or have zeros around an ASCII character. */
function sniffCharset({ 0: a, 1: b, 2: c, 3: d }: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8'
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return 'utf-32'
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le'
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : undefined
}

/** Decodes a whole document. Valid UTF-8 wins over a single-byte label (RFC 8259, section 11). */
export function decodeDocument(bytes: Uint8Array, label = 'utf-8'): string | Issue {
  if (compressionMarked(bytes) === 'gzip')
    return new Issue('is compressed; send the header Content-Encoding: gzip with it')
  const charset = sniffCharset(bytes) ?? label
  const isSingleByte = isLegacy(charset) && !MULTI_BYTE.test(decoderFor(charset).encoding)
  const text = (isSingleByte ? decodeUTF8(bytes) : undefined) ?? decodeAs(bytes, charset)
  if (isLegacy(label) && text?.includes('\uFFFD')) return MISDECODED
  const fix = 'send UTF-8, or name its charset in the Content-Type'
  return text ?? new Issue(`is not valid ${charset.toUpperCase()}; ${fix}`)
}

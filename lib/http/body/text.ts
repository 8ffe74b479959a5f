// From the bytes of a body to its text.

import { HttpError } from '../errors/http-error.js'
import { quoted, Refusal } from '../values/refusal.js'
import { compressionMarked } from './compression.js'

const CHARSET = /;\s*charset\s*=\s*"?([^\s";]+)/i

const UTF_8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true })

/**
 * The encoding that the first bytes show: by a byte-order mark, or by the zeros around the ASCII
 * character that JSON and forms begin with.
 */
function encodingShown({ 0: a, 1: b, 2: c, 3: d }: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8'
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return 'utf-32'
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le'
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : undefined
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true })
  } catch {
    throw new HttpError(415, `The charset ${quoted(encoding)} cannot be read; send UTF-8`)
  }
}

/**
 * Given all the bytes at once, some releases of Node read windows-1252 as Latin-1, and lose `€`.
 */
function decodeAsStream(decoder: TextDecoder, bytes: Uint8Array): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** The text without its byte-order mark. Bytes that are no text are refused, never replaced. */
export function textOf(bytes: Uint8Array, contentType: string): string | Refusal {
  const named = contentType.includes(';') ? CHARSET.exec(contentType)?.[1] : undefined
  const encoding = encodingShown(bytes) ?? named?.toLowerCase() ?? 'utf-8'
  if (compressionMarked(bytes) === 'gzip')
    return new Refusal('is compressed; send the header Content-Encoding: gzip with it')

  const decoder = encoding === 'utf-8' ? undefined : decoderFor(encoding)
  try {
    return decoder ? decodeAsStream(decoder, bytes) : UTF_8.decode(bytes)
  } catch {
    return new Refusal(
      `is not valid ${encoding.toUpperCase()}; send UTF-8, or name its charset in the Content-Type`,
    )
  }
}

// A request's body, as the text or the value of a format.

import { DecorationError } from '../../index.js'
import { after } from '../../pending.js'
import { HttpError } from '../errors/http-error.js'
import { headerIn } from '../adapters/headers.js'
import type { Message } from '../adapters/adapter.js'
import { quoted, type Refusal } from '../values/refusal.js'
import { compressionOf, inflate } from './compression.js'
import { sentBody, tooLarge, type SentBody, type SentBytes } from './sent.js'

/** The most bytes in a body, by default. */
export const BODY_LIMIT = 1_048_576

/** A kind of body. */
export interface Format {
  /** The content type to ask for. */
  readonly type: string
  /** Matches each `Content-Type` that is taken. */
  readonly types: RegExp
  /** Reads the bytes of a body of one of those types. */
  readonly decode: (bytes: Uint8Array, type: string) => Received | Promise<Received>
  /** Throws if a host has spoiled the body. `kept` is its bytes, or else the host's value. */
  readonly checkKept?: (who: string, kept: unknown, type: string, request: unknown) => void
}

/**
 * A body's text, which is empty if there is none; the host's value for it; or why it is no text.
 */
export type Received = string | Parsed | Refusal

/** What a parser has made of a body. */
export interface Parsed {
  readonly value: unknown
  /** Whether its size as it was sent is known to be within the limit. */
  readonly isMeasured: boolean
}

function wrongType({ type }: Format, sent?: string): HttpError {
  // No header would make such a body readable.
  if (sent && /^\s*multipart\/form-data/i.test(sent))
    return new HttpError(415, `A multipart body is not read; send the values as ${type}`)
  const instead = sent ? `, not ${quoted(sent)}` : ''
  return new HttpError(415, `Send the header Content-Type: ${type}${instead}`)
}

/**
 * Gets the body, or throws an `HttpError`. It gives a promise only where it has to wait. `who` begins
 * the message of a fault of the server's, and `request` is the host's first argument. `early`
 * is the body, if its reading has begun.
 */
export function receive(
  who: string,
  message: Message,
  format: Format,
  limit: number,
  request: unknown,
  early?: SentBody | Promise<SentBody>,
): Received | Promise<Received> {
  const type = headerIn(message, 'content-type')
  if (type && !format.types.test(type)) throw wrongType(format, type)

  return after(early ?? sentBody(message, limit), (sent): Received | Promise<Received> => {
    const isEmpty = 'bytes' in sent ? sent.bytes.length === 0 : !type && !isAnnounced(message)
    if (isEmpty) return ''
    if (!type) throw wrongType(format)
    format.checkKept?.(who, 'bytes' in sent ? sent.bytes : sent.value, type, request)
    if ('bytes' in sent) return after(unpacked(sent, limit), (bytes) => format.decode(bytes, type))

    if (sent.value === undefined) throw alreadyRead(who)
    const isMeasured =
      headerIn(message, 'content-length') !== undefined && !headerIn(message, 'content-encoding')
    return { value: sent.value, isMeasured }
  })
}

/** Whether the headers say that a body follows. Parsers leave `{}` or `null` where none did. */
export function isAnnounced(message: Message): boolean {
  return Boolean(headerIn(message, 'content-length') ?? headerIn(message, 'transfer-encoding'))
}

/** The bytes of a body with their `Content-Encoding` undone. */
export function unpacked(
  { bytes, coding }: SentBytes,
  limit: number,
): Uint8Array | Promise<Uint8Array> {
  const compression = compressionOf(coding)
  if (!compression) return bytes
  return inflate(bytes, compression, limit).then(
    (whole) => whole ?? Promise.reject(tooLarge(limit)),
  )
}

function alreadyRead(who: string): DecorationError {
  return new DecorationError(
    'BAD_CALL',
    `${who}: the body was read before this call, and not kept; have middleware read a clone of the request, or leave the body alone`,
  )
}

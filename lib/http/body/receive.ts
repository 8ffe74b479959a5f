// A request's body, as the text or the value of a format.

import { after } from '../../pending.js'
import type { Message } from '../adapter.js'
import { headerIn } from '../adapters/headers.js'
import { HttpError } from '../errors/http-error.js'
import { badCall } from '../misuse.js'
import type { SentBody, SentBytes } from '../raw-request.js'
import type { Bytes } from '../reply.js'
import { quoted, type Issue } from '../values/issue.js'
import { compressionOf, inflate } from './compression.js'
import { sentBody, tooLarge } from './sent.js'
import { charsetOf } from './text.js'

/** The most bytes in a body, by default. */
export const BODY_LIMIT = 1_048_576

/** A kind of body. */
export interface Format {
  /** The content type to ask for. */
  readonly type: string
  /** Matches each `Content-Type` that is accepted. */
  readonly types: RegExp
  /** Reads the bytes of a body of one of those types. */
  readonly decode: (bytes: Bytes, type: string) => Received
  /** Throws if a framework has spoiled the body. `kept` is its bytes, or the framework's value. */
  readonly assertIntact?: (who: string, kept: unknown, type: string, request: unknown) => void
  /** Converts the value of a framework's parser to what `decode` returns. */
  readonly adopt?: (
    who: string,
    value: unknown,
    type: string,
    request: unknown,
  ) => Received | Promise<Received>
}

/** A body's text, which is empty if there is no body; its parsed value; or its issue. */
export type Received = string | Parsed | Issue

/** What a parser has made of a body. */
export interface Parsed {
  readonly value: unknown
  /** Whether its size as it was sent is known to be within the limit. */
  readonly isMeasured: boolean
  /** The charset of its label, which the parser may have ignored. */
  readonly charset?: string | undefined
}

function wrongType({ type }: Format, sent?: string): HttpError {
  // No header would make such a body readable.
  if (sent && /^\s*multipart\/form-data/i.test(sent))
    return new HttpError(415, `A multipart body is not read; send the values as ${type}`)
  const instead = sent ? `, not ${quoted(sent)}` : ''
  return new HttpError(415, `Send the header Content-Type: ${type}${instead}`)
}

/**
 * Gets the body, or throws an `HttpError`. It returns a promise only if it has to wait. `who` begins
 * the message of a server error, and `request` is the framework's first argument. `early` is the
 * body, if its reading has begun.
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
    format.assertIntact?.(who, 'bytes' in sent ? sent.bytes : sent.value, type, request)
    if ('bytes' in sent)
      return after(decompress(sent, limit), (bytes) => format.decode(bytes, type))

    if (sent.value === undefined)
      throw badCall(
        `${who}: the body was read before this call, and not kept; have middleware read a clone of the request, or leave the body alone`,
      )
    if (format.adopt) return format.adopt(who, sent.value, type, request)
    const isMeasured =
      headerIn(message, 'content-length') !== undefined && !headerIn(message, 'content-encoding')
    return { value: sent.value, isMeasured, charset: charsetOf(type) }
  })
}

/** Whether the headers say that a body follows. Parsers leave `{}` or `null` where none did. */
export function isAnnounced(message: Message): boolean {
  return Boolean(headerIn(message, 'content-length') ?? headerIn(message, 'transfer-encoding'))
}

function decompress({ bytes, coding }: SentBytes, limit: number): Bytes | Promise<Bytes> {
  const compression = compressionOf(coding)
  if (!compression) return bytes
  return inflate(bytes, compression, limit).then(
    (whole) => whole ?? Promise.reject(tooLarge(limit)),
  )
}

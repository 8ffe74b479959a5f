// Gets a request's body: from the host if that has read it, and else from the client.

import { DecorationError } from '../../index.js'
import { headerIn } from '../hosts/headers.js'
import { isRequest } from '../hosts/fetch.js'
import type { Message } from '../hosts/host.js'
import { bytesIn } from '../hosts/reply.js'
import { HttpError } from '../http-error.js'
import { quoted, type Refusal } from '../values/refusal.js'
import { collectNode, collectWeb, cutShort, type Collected } from './bytes.js'
import { compressionMarked, compressionOf, inflate } from './compression.js'
import { textOf } from './text.js'

/** A kind of body. */
export interface Format {
  /** The content type to ask for. */
  readonly type: string
  /** Matches each `Content-Type` that is taken. */
  readonly types: RegExp
}

/**
 * A body's text, which is empty if there is none; the host's value for it; or why it is no text.
 */
export type Received = string | Parsed | Refusal

/** What the host's parser has made of a body. */
export interface Parsed {
  readonly value: unknown
  /** Whether its size as it was sent is known to be within the limit. */
  readonly isMeasured: boolean
}

/** The error for a body that is over the limit. */
export function tooLarge(limit: number): HttpError {
  return new HttpError(413, `The body must be at most ${limit} bytes`)
}

function wrongType({ type }: Format, sent?: string): HttpError {
  // No header would make such a body readable.
  if (sent && /^\s*multipart\//i.test(sent))
    return new HttpError(415, `A multipart body is not read; send the values as ${type}`)
  const instead = sent ? `, not ${quoted(sent)}` : ''
  return new HttpError(415, `Send the header Content-Type: ${type}${instead}`)
}

/** Gets the body, or throws an `HttpError`. `who` begins the message of a fault of the server's. */
export async function receive(
  who: string,
  message: Message,
  format: Format,
  limit: number,
): Promise<Received> {
  const type = headerIn(message, 'content-type')
  if (type && !format.types.test(type)) throw wrongType(format, type)
  const length = headerIn(message, 'content-length')
  if (length === '0') return ''
  if (Number(length) > limit) throw tooLarge(limit)
  const coding = headerIn(message, 'content-encoding')

  async function textIn(sent: Collected, isPacked: boolean): Promise<string | Refusal> {
    if (sent?.length === 0) return ''
    if (!type) throw wrongType(format)
    const compression = isPacked && compressionOf(coding)
    const bytes = sent && compression ? await inflate(sent, compression, limit) : sent
    if (!bytes || bytes.length > limit) throw tooLarge(limit)
    return textOf(bytes, type)
  }

  const unread = collect(message.source, limit)
  if (unread) return await textIn(await unread, coding !== undefined)

  const kept = await message.kept?.()
  const bytes = bytesIn(kept)
  // Some hosts undo a compression and leave its header.
  if (bytes) return await textIn(bytes, compressionMarked(bytes) !== undefined)

  // Parsers leave `{}` or `null` where nothing was sent.
  if (!type && !length && !headerIn(message, 'transfer-encoding')) return ''
  if (!type) throw wrongType(format)
  if (kept === undefined) throw alreadyRead(who)
  return { value: kept, isMeasured: length !== undefined && !coding }
}

/** Reads a source, unless somebody has begun to. */
function collect(source: any, limit: number): Promise<Collected> | undefined {
  if (isRequest(source)) {
    if (source.bodyUsed) return undefined
    return source.body ? collectWeb(source.body, limit) : Promise.resolve(new Uint8Array())
  }
  if (source?.readableAborted) throw cutShort()
  return source?.readable && !source.readableDidRead ? collectNode(source, limit) : undefined
}

function alreadyRead(who: string): DecorationError {
  return new DecorationError(
    'BAD_CALL',
    `${who}: the body was read before this call, and not kept; have middleware read a clone of the request, or leave the body alone`,
  )
}

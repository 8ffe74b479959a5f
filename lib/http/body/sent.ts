// Gets a request's body as it was sent: from the framework if that has read it, and else from the client.

import { after } from '../../pending.js'
import type { Message } from '../adapter.js'
import { isRequest } from '../adapters/fetch.js'
import { headerIn } from '../adapters/headers.js'
import { HttpError } from '../errors/http-error.js'
import type { SentBody, SentBytes } from '../raw-request.js'
import { bytesIn, toBuffer } from '../response/bytes.js'
import { collectNode, collectWeb, cutShort, type Collected } from './bytes.js'
import { compressionMarked } from './compression.js'

/** How much of a rejected body is dropped, so that its connection can serve the next request. */
const MAX_DRAINED = 67_108_864

/** The error for a body that is over the limit. */
export function tooLarge(limit: number): HttpError {
  return new HttpError(413, `The body must be at most ${limit} bytes`)
}

/** Gets the body, or throws an `HttpError`. The client's stream can be read only once. */
export function sentBody(message: Message, limit: number): SentBody | Promise<SentBody> {
  const length = headerIn(message, 'content-length')
  if (length === '0') return { bytes: new Uint8Array() }
  if (Number(length) > limit) throw tooLarge(limit)
  const coding = headerIn(message, 'content-encoding')

  function sentAs(bytes: Collected, isFromFramework: boolean): SentBytes {
    if (!bytes || bytes.length > limit) throw tooLarge(limit)
    // Some frameworks undo a compression and leave its header.
    const isCompressed = coding && (!isFromFramework || compressionMarked(bytes))
    return { bytes, coding: isCompressed ? coding : undefined, isFromFramework }
  }

  /** From HTTP/2, a body that is cut may seem to end. HTTP/1 marks the end of its chunks. */
  function readRequest(request: Request): SentBytes | Promise<SentBytes> {
    const isChunked = headerIn(message, 'transfer-encoding') !== undefined
    function unlessCut(bytes: Collected): SentBytes {
      const mayBeCut = bytes && !isChunked && bytes.length !== Number(length)
      if (mayBeCut && request.signal?.aborted) throw cutShort()
      return sentAs(bytes, false)
    }
    if (!request.body) return sentAs(new Uint8Array(), false)
    return collectWeb(request.body, limit, cutShort, isChunked ? MAX_DRAINED : 0).then(unlessCut)
  }

  const incoming = message.incoming?.()
  if (incoming)
    return collectNode(incoming, limit).then((bytes) => keptOn(incoming, sentAs(bytes, false)))
  const { source, wire = source } = message
  if (isRequest(source) && !source.bodyUsed) return readRequest(source)
  const unread = collectStream(source, limit, wire)
  if (unread) return unread.then((bytes) => sentAs(bytes, wire !== source))

  return after(message.kept?.(), (value) => {
    const bytes = bytesIn(value)
    return bytes ? sentAs(bytes, true) : { value }
  })
}

/** Reads a Node stream, unless somebody has begun to. */
function collectStream(source: any, limit: number, wire: any): Promise<Collected> | undefined {
  if (source?.readableAborted) throw cutShort()
  if (source?.readable && !source.readableDidRead) return collectNode(source, limit, wire)
  if (source?.aborted && !source.readableDidRead) throw cutShort()
  return undefined
}

/** Middleware may still read the body after the endpoint, as an access log does. */
function keptOn(incoming: any, sent: SentBytes): SentBytes {
  incoming.rawBody = toBuffer(sent.bytes)
  return sent
}

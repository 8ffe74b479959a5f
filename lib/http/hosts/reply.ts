// An answer in terms that are the same for every host, and the way from a handler's result to one.

import { DecorationError } from '../../index.js'
import { isResponse } from '../../shapes.js'
import type { HeaderLines } from './merge.js'
import { isStream, type Stream } from './streams.js'

const JSON_TYPE = 'application/json; charset=utf-8'
const BYTES_TYPE = 'application/octet-stream'

/** `Uint8Array<ArrayBuffer>`, in a form that TypeScript 5.4 can read too. */
type Bytes = ReturnType<Uint8Array['slice']>

/** A body that needs no more encoding. */
export type Content = string | Bytes | ReadableStream<Uint8Array> | null

interface JSONBody {
  readonly json: unknown
}

/** An answer to a request. */
export interface Reply {
  /** Without it, the status is the one that the handler has set. */
  readonly status?: number | undefined
  readonly statusText?: string | undefined
  /** They are merged with those that were set on the host. */
  readonly headers: HeaderLines
  /** The body, or a value that the host is to send as JSON in its own way. */
  readonly body: Content | JSONBody
}

/** Whether a body is a value that has yet to be encoded. */
export function isJSON(body: Reply['body']): body is JSONBody {
  return typeof body === 'object' && body !== null && 'json' in body
}

/** A body with any JSON value encoded, for a host that has no way of its own. */
export function contentOf(body: Reply['body']): Content {
  return isJSON(body) ? JSON.stringify(body.json) : body
}

/**
 * The object or array that a body holds as JSON. Hosts take other values for text, or for nothing.
 */
export function objectIn(body: Reply['body']): object | undefined {
  return isJSON(body) && typeof body.json === 'object' ? (body.json ?? undefined) : undefined
}

const NO_BODY: Reply = { headers: [], body: null }

/**
 * The reply that sends a handler's result, but for the chunks of a stream. `type` is the content
 * type that the handler has set.
 */
export function replyFor(result: unknown, type?: string | null): Reply {
  if (result === undefined) return NO_BODY
  if (isResponse(result)) return replyForResponse(result)
  if (isRaw(result))
    return typed(type || (isBlob(result) && result.type) || BYTES_TYPE, bytesIn(result) ?? null)

  refuseIterator(result)
  // `JSON.stringify` gives no text for these.
  const isVoid = typeof result === 'function' || typeof result === 'symbol'
  const body = { json: isVoid ? null : result }
  if (!type || /json/i.test(type)) return typed(type || JSON_TYPE, body)
  return typed(type, typeof result === 'string' ? result : contentOf(body))
}

/** `JSON.stringify` makes `{}` of what `map.values()` gives. */
function refuseIterator(result: any): void {
  const tag: unknown = result?.[Symbol.toStringTag]
  if (typeof tag !== 'string' || !tag.includes('Iterator')) return
  throw new DecorationError(
    'BAD_RESULT',
    'An iterator cannot be sent as JSON; make a list of it, as in [...map.values()]',
  )
}

/** A reply with just a content type. */
export function typed(type: string, body: Reply['body'], status?: number): Reply {
  return { status, headers: [['content-type', type]], body }
}

function isBlob(value: any): value is Blob {
  return typeof value?.stream === 'function' && typeof value.arrayBuffer === 'function'
}

/** A buffer, or any view of one, as bytes. */
export function bytesIn(value: unknown): Bytes | undefined {
  if (ArrayBuffer.isView(value))
    return new Uint8Array(value.buffer as ArrayBuffer, value.byteOffset, value.byteLength)
  if ((value as any)?.[Symbol.toStringTag] === 'ArrayBuffer')
    return new Uint8Array(value as ArrayBuffer)
  return undefined
}

/** Whether a result is sent as it is, and not as JSON. */
export function isRaw(result: unknown): boolean {
  return isResponse(result) || isBlob(result) || isStream(result) || bytesIn(result) !== undefined
}

/** The stream that a result is, or that a `Blob` gives. */
export function streamIn(result: unknown): Stream | undefined {
  if (isBlob(result)) return result.stream()
  return isStream(result) ? result : undefined
}

/** The headers that speak of one connection, and not of the answer. */
export const OF_THE_CONNECTION = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
  'http2-settings',
]

/**
 * The headers of a `Response` from `fetch` that were true only of its way here. `fetch` decodes a
 * body, and leaves the headers that describe the encoded one.
 */
export function staleHeadersOf(response: Response): string[] {
  const names = [...response.headers.keys()]
  const stale = names.filter((name) => OF_THE_CONNECTION.includes(name))
  if (names.includes('content-encoding')) stale.push('content-encoding', 'content-length')
  // The URL is asked last, since that makes a whole `Response` of the light one of Hono on Node.
  return stale.length > 0 && response.url ? stale : []
}

function replyForResponse(response: Response): Reply {
  const { status, statusText, headers } = response
  const stale = staleHeadersOf(response)
  return {
    status,
    statusText,
    headers: [...headers].filter(([name]) => !stale.includes(name)),
    body: null,
  }
}

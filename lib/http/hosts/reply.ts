// An answer in terms that are the same for every host, and the way from a handler's result to one.

import { DecorationError } from '../../index.js'
import { isResponse } from '../../shapes.js'
import { isStream, toWebStream } from './streams.js'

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
  /**
   * Lower-case names. Each replaces the handler's own, but for `set-cookie`, which adds to them.
   */
  readonly headers: readonly (readonly [name: string, value: string])[]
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

/** The reply that sends a handler's result. `type` is the content type that the handler has set. */
export function replyFor(result: unknown, type?: string | null): Reply {
  if (isResponse(result)) return replyForResponse(result)
  const raw = rawContentOf(result)
  if (raw) return typed(type || (isBlob(result) && result.type) || BYTES_TYPE, raw)

  refuseIterator(result)
  // `JSON.stringify` gives no text for these.
  const isVoid = result === undefined || typeof result === 'function' || typeof result === 'symbol'
  const body = { json: isVoid ? null : result }
  if (!type || /json/i.test(type)) return typed(type || JSON_TYPE, body)
  return typed(type, typeof result === 'string' ? result : contentOf(body))
}

/** `JSON.stringify` makes `{}` of what `map.values()` gives. */
function refuseIterator(result: any): void {
  if (!String(result?.[Symbol.toStringTag]).includes('Iterator')) return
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
  if (Object.prototype.toString.call(value) === '[object ArrayBuffer]')
    return new Uint8Array(value as ArrayBuffer)
  return undefined
}

/** Whether a result is sent as it is, and not as JSON. */
export function isRaw(result: unknown): boolean {
  return isResponse(result) || isBlob(result) || isStream(result) || bytesIn(result) !== undefined
}

function rawContentOf(value: unknown): Content {
  if (isBlob(value)) return value.stream()
  return isStream(value) ? toWebStream(value) : (bytesIn(value) ?? null)
}

/** `fetch` decodes a body, and leaves the headers that describe the encoded one. */
const OF_THE_WIRE = ['content-encoding', 'content-length', 'transfer-encoding', 'connection']

function replyForResponse({ status, headers, body, url }: Response): Reply {
  const wasFetched = Boolean(url)
  const kept = [...headers].filter(([name]) => !(wasFetched && OF_THE_WIRE.includes(name)))
  return { status, headers: kept, body }
}

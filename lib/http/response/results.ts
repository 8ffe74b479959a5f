// From a handler's result to a reply.

import { isResponse } from '../../shapes.js'
import { badResult } from '../misuse.js'
import { contentOf, typed, type Reply } from '../reply.js'
import { bytesIn } from './bytes.js'
import { replyForResponse } from './fetch.js'
import { isStream, type Stream } from './streams.js'

const JSON_TYPE = 'application/json; charset=utf-8'
const BYTES_TYPE = 'application/octet-stream'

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

  assertNoIterator(result)
  // `JSON.stringify` returns `undefined` for these.
  const isVoid = typeof result === 'function' || typeof result === 'symbol'
  const body = { json: isVoid ? null : result }
  if (!type) return typed(JSON_TYPE, body)
  // A type such as `application/x-ndjson` names JSON, and its body is more than one JSON value.
  if (typeof result === 'string' && !/[/+]json\s*(?:;|$)/i.test(type)) return typed(type, result)
  return typed(type, /json/i.test(type) ? body : contentOf(body))
}

/** `JSON.stringify` turns an iterator such as `map.values()` into `{}`. */
function assertNoIterator(result: any): void {
  const tag: unknown = result?.[Symbol.toStringTag]
  if (typeof tag !== 'string' || !tag.includes('Iterator')) return
  throw badResult(
    'An iterator cannot be sent as JSON; make an array of it, as in [...map.values()]',
  )
}

/** Whether a value is a `Blob` or a `File`. */
export function isBlob(value: any): value is Blob {
  return typeof value?.stream === 'function' && typeof value.arrayBuffer === 'function'
}

/** Whether a result is sent as it is, and not as JSON. */
export function isRaw(result: unknown): boolean {
  return isResponse(result) || isBlob(result) || isStream(result) || bytesIn(result) !== undefined
}

/** The stream that a result is, or the stream of a `Blob`. */
export function streamIn(result: unknown): Stream | undefined {
  if (isBlob(result)) return result.stream()
  return isStream(result) ? result : undefined
}

// Hands a prepared response to its framework.

import { isGenerator, isResponse } from '../../shapes.js'
import type { RawRequest } from '../raw-request.js'
import { isJSON, type Reply } from '../reply.js'
import { setChallenge } from './head.js'
import { serialize } from './prepare.js'
import { streamIn } from './results.js'
import { declaredLength, failureIn, sendSource, sendStarted, sourceOf } from './send-stream.js'
import { cancel, failureOf, ignore } from './streams.js'
import { whenClosed } from './writer.js'

/**
 * Sends a response, and returns what the handler must then return, or a promise of that.
 *
 * `prepared` is called once. A generator may set its head up to its first chunk, so there it is called
 * after that chunk. `result` supplies the stream, if there is one, which the caller must close if this
 * throws. A stream is run to its first chunk before anything is sent, unless `mayWait` is false.
 */
export function sendResponse(
  request: RawRequest,
  result: unknown,
  prepared: () => Reply,
  mayWait = true,
): unknown {
  if (isResponse(result)) return sendFetchResponse(request, result, prepared, mayWait)
  const stream = streamIn(result)
  if (!stream) return request.send(withCheckedJSON(request, prepared()))

  const setsHead = mayWait && isGenerator(result)
  const known = setsHead ? undefined : prepared()
  const source = sourceOf(request, stream, () => known ?? prepared())
  return mayWait ? sendStarted(request, source, setsHead) : sendSource(request, source)
}

/** Middleware may want the value and not its text. It gets a copy if the value has changed since. */
function withCheckedJSON(request: RawRequest, reply: Reply): Reply {
  const { body } = reply
  if (!isJSON(body) || body.text === undefined || !request.responder.takesValue?.(request.args))
    return reply
  try {
    if (serialize(request, body.json, reply) === body.text)
      return { ...reply, body: { json: body.json } }
  } catch {
    // It could be serialized before, so it has changed.
  }
  return { ...reply, body: { json: JSON.parse(body.text) } }
}

/** A framework that takes a `Response` gets it as it is, where there is nothing to add or to watch. */
function sendFetchResponse(
  request: RawRequest,
  response: Response,
  prepared: () => Reply,
  mayWait: boolean,
): unknown {
  const { adapter, args, responder } = request
  const reply = prepared()
  // No `Response` can be built with a status such as a WebSocket's 101.
  if (responder.takesResponse && response.status < 200) return response

  const isWatched =
    !responder.takesResponse || request.isHead || declaredLength(request, reply) !== undefined
  const res = adapter.outgoing?.(args)
  // Middleware may still fail, and the framework then drops the body unread.
  const isReplaced = (): boolean => res.headersSent && res.statusCode !== reply.status
  if (res)
    whenClosed(res, () => isReplaced() && response.body && cancel(response.body, failureIn(res)))
  if (!isWatched && String(reply.headers) === String([...response.headers]))
    if (!responder.hasHeaders?.(args)) return response

  const { body } = response
  if (!body || !isWatched) return request.send({ ...reply, body })
  const source = sourceOf(request, body, () => reply)
  if (!responder.takesResponse || (mayWait && !request.isHead))
    return sendStarted(request, source, false)
  // A Node stream inside it has no listener for its error until it is read.
  source.start().catch(ignore)
  return sendSource(request, source)
}

/**
 * Closes a result that will not be sent, if it is a stream, and waits for its teardown. With the
 * error that is the cause, it counts as failed, and otherwise as cancelled.
 */
export async function closeUnsent(result: unknown, error?: unknown): Promise<void> {
  const stream = isResponse(result) ? result.body : streamIn(result)
  if (stream) await cancel(stream, error === undefined ? undefined : failureOf(error))
}

/** For a function that has responded in the framework's terms. A stream that it returned is closed. */
export function leaveToFramework(request: RawRequest, result: unknown, challenge?: string): void {
  if (challenge && request.ownStatus(result) === 401) setChallenge(request, challenge)
  const res = request.nodeResponse
  if (res) whenClosed(res, () => closeUnsent(result))
  else if (!isResponse(result)) void closeUnsent(result)
}

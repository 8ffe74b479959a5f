// Sends a stream: when its head goes out, and what becomes of it if nobody will read it.

import type { RawRequest } from '../raw-request.js'
import { headerOf, isBodiless, isEventStream, type Reply } from '../reply.js'
import { ByteSource, emptyStream, failureOf, type Failure, type Stream } from './streams.js'
import { breakOff, whenClosed } from './writer.js'

/** How many milliseconds a head that is already known is held back for a stream's first chunk. */
const FIRST_CHUNK_TIMEOUT = 1000

/** For a client that has gone. Logs know this status from nginx. */
const CLIENT_CLOSED: Reply = { status: 499, headers: [], body: null }

/** The bytes of a stream, held to the length that its head declares. */
export function sourceOf(request: RawRequest, stream: Stream, prepared: () => Reply): ByteSource {
  return new ByteSource(stream, () => {
    const reply = prepared()
    return { reply, length: declaredLength(request, reply) }
  })
}

/** The number of bytes that the client will wait for, if it is told one. */
export function declaredLength(request: RawRequest, reply: Reply): number | undefined {
  const declared =
    headerOf(reply, 'content-length') ??
    request.responder.bodyHeader?.(request.args, 'content-length')
  if (!declared || hasNoBody(request, reply) || request.isHead) return undefined
  return isOnWorkers() ? undefined : Number(declared)
}

/** Workers ignore the header, so code that rewrites a fetched body may leave a wrong one there. */
function isOnWorkers(): boolean {
  return globalThis.navigator?.userAgent === 'Cloudflare-Workers'
}

/**
 * Sends a stream once it has yielded its first chunk, so that an early failure still gets an error's
 * status. With `setsHead`, the head is not known before that chunk.
 */
export async function sendStarted(
  request: RawRequest,
  source: ByteSource,
  setsHead: boolean,
): Promise<unknown> {
  try {
    const timeout = setsHead ? Infinity : timeoutFor(request, source.head.reply)
    if (timeout === 0 || (await hasStarted(source, signalFor(request), timeout)))
      return await sendSource(request, source)
  } catch (error) {
    await source.close(failureOf(error))
    throw error
  }
  void source.close()
  return request.send(CLIENT_CLOSED)
}

/**
 * Node sends no head before the first chunk in any case. Other runtimes do, and their client may be
 * waiting for it before it causes that chunk.
 */
function timeoutFor(request: RawRequest, reply: Reply): number {
  if (hasNoBody(request, reply)) return 0
  if (request.nodeResponse && !request.isHead) return Infinity
  return isEventStream(reply) ? 0 : FIRST_CHUNK_TIMEOUT
}

/** Waits for the first chunk, and tells whether the client is still there. */
function hasStarted(source: ByteSource, signal: AbortSignal, timeout: number): Promise<boolean> {
  if (signal.aborted) return Promise.resolve(false)
  let timer: ReturnType<typeof setTimeout> | undefined
  let stop: () => void
  return new Promise<boolean>((resolve, reject) => {
    stop = () => resolve(!signal.aborted)
    signal.addEventListener('abort', stop)
    if (timeout < Infinity) timer = setTimeout(stop, timeout)
    source.start().then(stop, reject)
  }).finally(() => {
    clearTimeout(timer)
    signal.removeEventListener('abort', stop)
  })
}

/** Sends a stream at once, or closes it if the response is to have no body. */
export function sendSource(request: RawRequest, source: ByteSource): unknown {
  const { reply } = source.head
  const res = request.nodeResponse
  const isEmpty = hasNoBody(request, reply)
  if (isEmpty || request.isHead) {
    // Nobody will read it, and it may hold a connection.
    void source.close()
    // With no body at all, a framework that is built on Node's response would state a length of 0.
    return request.send({ ...reply, body: res && !isEmpty ? emptyStream() : null })
  }
  // Frameworks and their middleware pipe a stream or drop it, and pass on neither an error nor a close.
  const outgoing = res ?? request.adapter.outgoing?.(request.args)
  if (outgoing) whenClosed(outgoing, () => source.close(failureIn(outgoing)))
  return request.send({ ...reply, body: source.toWeb(res && (() => breakOff(res))) })
}

/** A stream that is still open after an error response was dropped by middleware that failed. */
export function failureIn({ headersSent, statusCode }: any): Failure | undefined {
  if (!headersSent || statusCode < 400) return undefined
  return failureOf(new Error(`The stream was not sent whole, and the status was ${statusCode}`))
}

function hasNoBody(request: RawRequest, { status }: Reply): boolean {
  return isBodiless(status ?? request.ownStatus())
}

/** A signal that is aborted if the client goes away before it has the whole response. */
export function signalFor(request: RawRequest): AbortSignal {
  const res = request.nodeResponse
  const controller = new AbortController()
  if (!res) return request.message.source?.signal ?? controller.signal
  // hapi ends a response whose client has gone. One that was sent has let go of its socket.
  whenClosed(res, () => (!res.writableEnded || res.socket?.destroyed) && controller.abort())
  return controller.signal
}

// From a function's result to its host's answer.

import { isGenerator, isResponse } from '../../shapes.js'
import { isBodiless } from './fetch.js'
import type { Host, HostArgs } from './host.js'
import { mergeInto } from './merge.js'
import { replyFor, staleHeadersOf, streamIn, type Reply } from './reply.js'
import { signalFor } from './signal.js'
import { emptyStream, ignore, Source } from './streams.js'
import { breakOff, whenClosed } from './writer.js'

/** What a function has set of its answer. */
export interface Head {
  /** Without it, the status and the content type are those that were set on the host. */
  readonly status?: number
  readonly headers?: Headers | undefined
}

/** How many milliseconds a head that is already known is held back for a stream's first chunk. */
const PATIENCE = 1000

/** For a client that has gone. Logs know this status from nginx. */
const TO_NOBODY: Reply = { status: 499, headers: [], body: null }

/**
 * Sends a result, and gives what the handler must then return, or a promise of that. A stream is
 * first run to its first chunk, unless `mayWait` is false. If it fails by then, nothing is sent.
 * `headOf` is asked once, and for a generator only after that chunk.
 */
export function sendResult(
  host: Host,
  args: HostArgs,
  result: unknown,
  headOf: () => Head,
  mayWait = true,
): unknown {
  if (isResponse(result)) return sendResponse(host, args, result, headOf())
  const stream = streamIn(result)
  if (!stream) return host.answers!.send(args, wholeReply(host, args, result, headOf()))

  const replyOf = (): Reply => wholeReply(host, args, result, headOf())
  const source = new Source(stream)
  if (!mayWait) return sendSource(host, args, replyOf(), source)
  return sendStarted(host, args, source, replyOf, isGenerator(result))
}

/** A host that takes a `Response` gets it as it is, where there is nothing to add or to mend. */
function sendResponse(host: Host, args: HostArgs, response: Response, head: Head): unknown {
  const answers = host.answers!
  if (answers.takesResponse) {
    // No `Response` can be made anew with a status such as a WebSocket's 101.
    if (response.status < 200) return response
    const hasMore = (head.headers && !head.headers.keys().next().done) || answers.hasHeaders?.(args)
    if (!hasMore && staleHeadersOf(response).length === 0 && !isHead(host, args)) return response
  }
  const reply = wholeReply(host, args, response, head)
  const { body } = response
  if (!body) return answers.send(args, reply)
  if (!answers.takesResponse) return sendStarted(host, args, new Source(body), () => reply, false)
  if (!isHead(host, args)) return answers.send(args, { ...reply, body })

  // A Node stream inside it has no listener for its error until it is read.
  const source = new Source(body)
  source.start().catch(ignore)
  return sendSource(host, args, reply, source)
}

/** The reply for a result, with what the function has set. A stream is not in it yet. */
function wholeReply(host: Host, args: HostArgs, result: unknown, head: Head): Reply {
  const type = head.status ? head.headers?.get('content-type') : host.answers!.contentType?.(args)
  const reply = replyFor(result, type)
  const status = reply.status ?? head.status
  const headers = head.headers
    ? [...mergeInto(new Headers(head.headers), reply.headers)]
    : reply.headers
  if (!status || !isBodiless(status))
    return { status, statusText: reply.statusText, headers, body: reply.body }
  return { status, headers: headers.filter(([name]) => name !== 'content-type'), body: null }
}

async function sendStarted(
  host: Host,
  args: HostArgs,
  source: Source,
  replyOf: () => Reply,
  setsHead: boolean,
): Promise<unknown> {
  try {
    const known = setsHead ? undefined : replyOf()
    const patience = known ? patienceFor(host, args, known) : Infinity
    if (patience === 0 || (await hasStarted(source, signalFor(host, args), patience)))
      return await sendSource(host, args, known ?? replyOf(), source)
  } catch (error) {
    await source.close()
    throw error
  }
  void source.close()
  return host.answers!.send(args, TO_NOBODY)
}

/**
 * Node sends no head before the first chunk in any case. Other hosts do, and their client may be
 * waiting for it before it causes that chunk.
 */
function patienceFor(host: Host, args: HostArgs, reply: Reply): number {
  if (hasNoBody(host, args, reply)) return 0
  if (host.nodeResponse?.(args) && !isHead(host, args)) return Infinity
  const type = reply.headers.find(([name]) => name === 'content-type')?.[1]
  return type?.startsWith('text/event-stream') ? 0 : PATIENCE
}

/** Waits for the first chunk, and tells whether the client is still there. */
function hasStarted(source: Source, signal: AbortSignal, patience: number): Promise<boolean> {
  if (signal.aborted) return Promise.resolve(false)
  let timer: ReturnType<typeof setTimeout> | undefined
  let stop: () => void
  return new Promise<boolean>((resolve, reject) => {
    stop = () => resolve(!signal.aborted)
    signal.addEventListener('abort', stop)
    if (patience < Infinity) timer = setTimeout(stop, patience)
    source.start().then(stop, reject)
  }).finally(() => {
    clearTimeout(timer)
    signal.removeEventListener('abort', stop)
  })
}

function sendSource(host: Host, args: HostArgs, reply: Reply, source: Source): unknown {
  const answers = host.answers!
  const res = host.nodeResponse?.(args)
  const isEmpty = hasNoBody(host, args, reply)
  if (isEmpty || isHead(host, args)) {
    // Nobody will read it, and it may hold a connection.
    void source.close()
    // With no body at all, a host that is built on Node's response would state a length of 0.
    return answers.send(args, { ...reply, body: res && !isEmpty ? emptyStream() : null })
  }
  if (!res) return answers.send(args, { ...reply, body: source.toWeb() })

  // Hosts and their middleware pipe a stream, and a pipe passes on neither an error nor a close.
  whenClosed(res, () => source.close())
  return answers.send(args, { ...reply, body: source.toWeb(() => breakOff(res)) })
}

function hasNoBody(host: Host, args: HostArgs, { status }: Reply): boolean {
  return isBodiless(status ?? host.answers!.status?.(args) ?? host.nodeResponse?.(args)?.statusCode)
}

function isHead(host: Host, args: HostArgs): boolean {
  return host.message(args).method === 'HEAD'
}

// Sends a stream: when its head goes out, and what becomes of it if nobody will read it.

import type { Adapter, HostArgs } from '../adapters/adapter.js'
import { isBodiless, isEventStream, type Reply } from './reply.js'
import { emptyStream, ByteSource } from './streams.js'
import { breakOff, whenClosed } from './writer.js'
import { signalFor } from './signal.js'

/** How many milliseconds a head that is already known is held back for a stream's first chunk. */
const PATIENCE = 1000

/** For a client that has gone. Logs know this status from nginx. */
const TO_NOBODY: Reply = { status: 499, headers: [], body: null }

/**
 * Sends a stream once it has given its first chunk, so that an early failure is still the host's to
 * answer. With `setsHead`, `replyOf` is asked only after that chunk.
 */
export async function sendStarted(
  host: Adapter,
  args: HostArgs,
  source: ByteSource,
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
function patienceFor(host: Adapter, args: HostArgs, reply: Reply): number {
  if (hasNoBody(host, args, reply)) return 0
  if (host.nodeResponse?.(args) && !isHead(host, args)) return Infinity
  return isEventStream(reply) ? 0 : PATIENCE
}

/** Waits for the first chunk, and tells whether the client is still there. */
function hasStarted(source: ByteSource, signal: AbortSignal, patience: number): Promise<boolean> {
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

/** Sends a stream at once, or closes it if the answer is to have no body. */
export function sendSource(
  host: Adapter,
  args: HostArgs,
  reply: Reply,
  source: ByteSource,
): unknown {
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

function hasNoBody(host: Adapter, args: HostArgs, { status }: Reply): boolean {
  return isBodiless(status ?? host.answers!.status?.(args) ?? host.nodeResponse?.(args)?.statusCode)
}

/** Whether the request asks for the head alone. */
export function isHead(host: Adapter, args: HostArgs): boolean {
  return host.message(args).method === 'HEAD'
}

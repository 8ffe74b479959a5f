// From a function's result to its host's answer.

import { isGenerator, isResponse } from '../../shapes.js'
import type { Adapter, HostArgs } from '../adapters/adapter.js'
import { staleHeadersOf } from './fetch.js'
import { mergeInto } from './merge.js'
import { isBodiless, type Reply } from './reply.js'
import { replyFor, streamIn } from './results.js'
import { ignore, ByteSource } from './streams.js'
import { isHead, sendSource, sendStarted } from './send-stream.js'

/** What a function has set of its answer. */
export interface Head {
  /** Without it, the status and the content type are those that were set on the host. */
  readonly status?: number
  readonly headers?: Headers | undefined
}

/**
 * Sends a result, and gives what the handler must then return, or a promise of that. A stream is
 * first run to its first chunk, unless `mayWait` is false. If it fails by then, nothing is sent.
 * `headOf` is asked once, and for a generator only after that chunk.
 */
export function sendResult(
  host: Adapter,
  args: HostArgs,
  result: unknown,
  headOf: () => Head,
  mayWait = true,
): unknown {
  if (isResponse(result)) return sendResponse(host, args, result, headOf())
  const stream = streamIn(result)
  if (!stream) return host.answers!.send(args, wholeReply(host, args, result, headOf()))

  const replyOf = (): Reply => wholeReply(host, args, result, headOf())
  const source = new ByteSource(stream)
  if (!mayWait) return sendSource(host, args, replyOf(), source)
  return sendStarted(host, args, source, replyOf, isGenerator(result))
}

/** A host that takes a `Response` gets it as it is, where there is nothing to add or to mend. */
function sendResponse(host: Adapter, args: HostArgs, response: Response, head: Head): unknown {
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
  if (!answers.takesResponse)
    return sendStarted(host, args, new ByteSource(body), () => reply, false)
  if (!isHead(host, args)) return answers.send(args, { ...reply, body })

  // A Node stream inside it has no listener for its error until it is read.
  const source = new ByteSource(body)
  source.start().catch(ignore)
  return sendSource(host, args, reply, source)
}

/** The reply for a result, with what the function has set. A stream is not in it yet. */
function wholeReply(host: Adapter, args: HostArgs, result: unknown, head: Head): Reply {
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

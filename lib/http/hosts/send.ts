// From a function's result to its host's answer.

import { isGenerator, isResponse } from '../../shapes.js'
import { isBodiless } from './fetch.js'
import type { Host, HostArgs } from './host.js'
import { replyFor, type Reply } from './reply.js'
import { chunkOf, toWebStream } from './streams.js'

/** The status and the headers that a function has set. */
export interface Head {
  readonly status: number
  readonly headers?: Headers | undefined
}

const NO_BODY: Reply = { headers: [], body: null }

/**
 * Sends a result, and gives what the handler must then return, or a promise of that. A stream is
 * first run to its first chunk, and `headOf` is asked after that. If either fails, nothing is sent.
 */
export function sendResult(
  host: Host,
  args: HostArgs,
  result: unknown,
  headOf: () => Head,
): unknown {
  if (isGenerator(result))
    return started(result).then((stream) => sendResult(host, args, stream, headOf))
  const { status, headers } = headOf()
  const answers = host.answers!
  const own = [...(headers ?? [])]
  if (own.length === 0 && answers.takesResponse && isResponse(result)) return result

  const reply = result === undefined ? NO_BODY : replyFor(result, headers?.get('content-type'))
  const stays = ([name]: [string, string]): boolean =>
    name === 'set-cookie' || !reply.headers.some(([other]) => other === name)
  const whole = {
    status: reply.status ?? status,
    headers: [...own.filter(stays), ...reply.headers],
    body: reply.body,
  }
  if (isBodiless(whole.status)) return answers.send(args, withoutType(withoutBody(whole)))
  const isUnread =
    whole.body instanceof ReadableStream && host.message(args).source?.method === 'HEAD'
  return answers.send(args, isUnread ? withoutBody(whole) : whole)
}

async function started(generator: Generator | AsyncGenerator): Promise<ReadableStream> {
  const close = async (): Promise<IteratorResult<unknown>> => generator.return(undefined)
  const first = await generator.next()
  const ahead = [first.done ? first : { value: await chunkOf(first.value, close) }]
  const chunks: AsyncIterator<unknown> = {
    next: async () => ahead.pop() ?? generator.next(),
    return: close,
  }
  return toWebStream({ [Symbol.asyncIterator]: () => chunks })
}

function withoutBody(reply: Reply): Reply {
  // Nobody will read a stream, and its source may hold a connection.
  if (reply.body instanceof ReadableStream) reply.body.cancel().catch(() => {})
  return { ...reply, body: null }
}

function withoutType(reply: Reply): Reply {
  return { ...reply, headers: reply.headers.filter(([name]) => name !== 'content-type') }
}

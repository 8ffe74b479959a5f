// From the function's result, or its error, to the host's answer.

import { DecorationError } from '../../index.js'
import { isResponse } from '../../shapes.js'
import { isBodiless } from '../hosts/fetch.js'
import { handOver, type Host, type HostArgs } from '../hosts/host.js'
import { replyFor, type Reply } from '../hosts/reply.js'
import { chunkOf, toWebStream } from '../hosts/streams.js'
import { replyForError } from '../http-error.js'
import { isStatus } from '../statuses.js'
import type { ResponseHead } from './types.js'

const NO_BODY: Reply = { headers: [], body: null }

/**
 * Runs a generator to its first chunk, and gives all its chunks as a stream. Until then neither it
 * nor its providers have run, and they may yet set a header or throw an `HttpError`.
 */
export async function started(generator: Generator | AsyncGenerator): Promise<ReadableStream> {
  const close = async (): Promise<IteratorResult<unknown>> => generator.return(undefined)
  const first = await generator.next()
  const ahead = [first.done ? first : { value: await chunkOf(first.value, close) }]
  const chunks: AsyncIterator<unknown> = {
    next: async () => ahead.pop() ?? generator.next(),
    return: close,
  }
  return toWebStream({ [Symbol.asyncIterator]: () => chunks })
}

/** Sends a result, and gives what the handler must then return. */
export function sendResult(
  who: string,
  host: Host,
  args: HostArgs,
  result: unknown,
  { status, headers }: ResponseHead,
): unknown {
  if (!isStatus(status, 200, 599)) {
    throw new DecorationError('BAD_RESULT', `${who}: response.status must be from 200 to 599`, {
      got: status,
    })
  }
  const answers = host.answers!
  const own = [...headers]
  if (own.length === 0 && answers.takesResponse && isResponse(result)) return result

  const reply = result === undefined ? NO_BODY : replyFor(result, headers.get('content-type'))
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

function withoutBody(reply: Reply): Reply {
  // Nobody will read a stream, and its source may hold a connection.
  if (reply.body instanceof ReadableStream) reply.body.cancel().catch(() => {})
  return { ...reply, body: null }
}

function withoutType(reply: Reply): Reply {
  return { ...reply, headers: reply.headers.filter(([name]) => name !== 'content-type') }
}

/** Answers an error that is meant for the client, and leaves any other to the host. */
export function sendError(
  host: Host,
  args: HostArgs,
  error: unknown,
  isAnswered: boolean,
): unknown {
  let unanswered = error
  try {
    const reply = isAnswered ? undefined : replyForError(error)
    if (reply) return host.answers!.send(args, reply)
  } catch (unsendable) {
    unanswered = unsendable
  }
  return host.failLate ? host.failLate(args, unanswered) : handOver(host, args, unanswered)
}

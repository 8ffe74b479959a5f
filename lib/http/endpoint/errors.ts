// From an error to the answer that the client gets, in the format of `errors`.

import { DecorationError } from '../../index.js'
import { type HttpError, httpErrorOf, replyWith } from '../errors/http-error.js'
import { PROBLEM_TYPE } from '../errors/problem.js'
import type { ErrorFormat } from '../handlers/contract.js'
import { handOver, type Adapter, type HostArgs } from '../adapters/adapter.js'
import { challengeError } from '../errors/challenge.js'
import { assertSendable } from '../response/prepare.js'
import type { Reply } from '../response/reply.js'
import { isRaw } from '../response/results.js'
import type { EndpointConfig } from './config.js'
import { fitted } from './returns.js'

type Errors = EndpointConfig['errors']

/**
 * Answers an error that is meant for the client, and leaves any other to the host. A 401 must say
 * how to sign in, so one that does not gets the `challenge`.
 */
export async function sendError(
  who: string,
  errors: Errors,
  challenge: string | undefined,
  host: Adapter,
  args: HostArgs,
  thrown: unknown,
): Promise<unknown> {
  let unanswered = thrown
  try {
    challengeError(host, args, thrown, challenge)
    const error = errors !== 'throw' && httpErrorOf(thrown)
    if (error) {
      const reply = await replyFor(who, error, errors)
      assertSendable(reply.headers)
      return host.answers!.send(args, reply)
    }
  } catch (unsendable) {
    unanswered = unsendable
  }
  return host.failLate ? host.failLate(args, unanswered) : handOver(host, args, unanswered)
}

async function replyFor(who: string, error: HttpError, format: ErrorFormat = {}): Promise<Reply> {
  const { body, schema } = format
  const made = body ? await body(error) : error.toJSON()
  if (made === undefined || isRaw(made)) {
    throw new DecorationError(
      'BAD_RESULT',
      `${who}: errors.body must return the value to send as JSON, such as { message }`,
    )
  }
  const fault = `${who}: the body of an error does not fit errors.schema`
  const json = schema ? await fitted(schema, made, fault, 'host') : made
  return replyWith(error, body ? 'application/json; charset=utf-8' : PROBLEM_TYPE, json)
}

/** Gives an error from reading a request the app's own status, where it would be a 400. */
export function asBadInput(error: HttpError, errors: Errors): HttpError {
  const status = errors !== 'throw' && errors?.badInput
  if (status && error.status === 400) error.status = error.statusCode = status
  return error
}

/** An error that is returned counts as thrown. Sent as data, it would pass for a success. */
export function unlessError(result: unknown): unknown {
  if (result instanceof Error) throw result
  return result
}

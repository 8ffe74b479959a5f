// From an error to the response that the client gets, in the format of `errors`.

import { layerLabel } from '../../index.js'
import { describeRequest, handOverLate } from '../adapter.js'
import type { RawRequest } from '../request/raw-request.js'
import { challengeError } from '../errors/challenge.js'
import type { ErrorFormat } from '../errors/format.js'
import { httpErrorOf, replyWith, type HttpError } from '../errors/http-error.js'
import { PROBLEM_TYPE } from '../errors/problem.js'
import { badResult } from '../misuse.js'
import type { Reply } from '../reply.js'
import { assertSendable } from '../response/prepare.js'
import { isRaw } from '../response/results.js'
import type { EndpointConfig } from './config.js'
import { outputOrThrow } from './returns.js'

type Errors = EndpointConfig['errors']

/**
 * Responds to an error that is meant for the client, and leaves any other to the framework. A 401
 * must say how to authenticate, so one that does not gets the `challenge`.
 */
export async function sendError(
  { who, name }: { who: string; name: string },
  errors: Errors,
  challenge: string | undefined,
  request: RawRequest,
  thrown: unknown,
): Promise<unknown> {
  let unhandled = thrown
  try {
    challengeError(request, thrown, challenge)
    const error = errors !== 'throw' && httpErrorOf(thrown)
    if (error) {
      const reply = await replyFor(who, error, errors)
      assertSendable(reply.headers)
      return request.send(reply)
    }
  } catch (unsendable) {
    unhandled = unsendable
  }
  nameRequest(unhandled, name, () => describeRequest(request))
  return handOverLate(request, unhandled)
}

/** Layers know only the function's name, which a handler seldom has. A log needs the route. */
function nameRequest(error: any, name: string, describe: () => string): void {
  const label = `${layerLabel('', name)}:`
  if (error?.name !== 'DecorationError' || !error.message.includes(label)) return
  // The path is the client's, and may be of any length.
  const request = describe().slice(0, 200)
  const named = `${layerLabel('', name ? `${name} (${request})` : request)}:`
  for (const key of ['stack', 'message'])
    Reflect.set(
      error,
      key,
      String(error[key]).replace(label, () => named),
    )
}

async function replyFor(who: string, error: HttpError, format: ErrorFormat = {}): Promise<Reply> {
  const { body, schema } = format
  const value = body ? await body(error) : error.toJSON()
  if (value === undefined || isRaw(value)) {
    throw badResult(
      `${who}: errors.body must return the value to send as JSON, such as { message }`,
    )
  }
  const message = `${who}: the body of an error does not fit errors.schema`
  const json = schema ? await outputOrThrow(schema, value, message, 'framework') : value
  return replyWith(error, body ? 'application/json; charset=utf-8' : PROBLEM_TYPE, json)
}

// From an error to the response that the client gets, in the format of `errors`.

import { layerLabel } from '../../index.js'
import { handOverLate } from '../adapter.js'
import { challengeError } from '../errors/challenge.js'
import type { ErrorFormat } from '../errors/format.js'
import { httpErrorOf, replyWith, type HttpError } from '../errors/http-error.js'
import { PROBLEM_TYPE } from '../errors/problem.js'
import { badResult } from '../misuse.js'
import type { RawRequest } from '../raw-request.js'
import type { Reply } from '../reply.js'
import { assertSendable } from '../response/prepare.js'
import { isRaw } from '../response/results.js'
import type { EndpointConfig } from './config.js'
import { requestLabel } from './label.js'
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
  nameRequest(unhandled, name, request)
  return handOverLate(request, unhandled)
}

/** Layers know only the function's name, so the request is added to what they throw. */
function nameRequest(error: any, name: string, request: RawRequest): void {
  const label = `${layerLabel('', name)}:`
  if (error?.name !== 'DecorationError' || !error.message.includes(label)) return
  const named = `${requestLabel('', name, request)}:`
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

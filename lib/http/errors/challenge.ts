// A 401 must tell the client how to authenticate (RFC 9110, section 15.5.2).

import { isPlainObject } from '../../index.js'
import type { RawRequest } from '../raw-request.js'
import { CHALLENGE, setChallenge } from '../response/head.js'
import { assertSendable } from '../response/prepare.js'
import { headersFrom, type HeaderValues } from './http-error.js'

/** The headers that errors came with. One error object may be thrown under several endpoints. */
const originalHeaders = /* @__PURE__ */ new WeakMap<object, any>()

/**
 * Adds the challenge to a thrown 401, unless it has its own. Some frameworks send an error's `headers`,
 * and others only what was set on them, so both get it.
 */
export function challengeError(
  request: RawRequest,
  error: any,
  challenge: string | undefined,
): void {
  if ((error?.status ?? error?.statusCode) !== 401) return
  if (originalHeaders.has(error)) Reflect.set(error, 'headers', originalHeaders.get(error))
  const { headers = {}, expose } = error
  const isAmendable = expose === true && isPlainObject(headers)
  const own = isAmendable ? headersFrom(headers as HeaderValues).get(CHALLENGE) : null
  if (own) assertSendable([[CHALLENGE, own]])
  const value = own ?? challenge
  if (!value || !setChallenge(request, value) || own || !isAmendable) return
  originalHeaders.set(error, headers)
  Reflect.set(error, 'headers', { ...headers, [CHALLENGE]: value })
}

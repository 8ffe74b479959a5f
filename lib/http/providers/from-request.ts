import { TYPES } from '../endpoint/config.js'
import { badParams } from '../misuse.js'
import { declaredIn } from '../request/declared.js'
import type { RequestConfig } from '../request/types.js'
import { BOOLEAN, checkSettings } from '../values/settings.js'
import { assertCalled, requestProvider } from './request-provider.js'
import type { FromRequest } from './types.js'

/**
 * Defines a provider of values from the request. Each endpoint that injects it reads and validates them.
 * @example const page = fromRequest({ query: { limit: { type: Integer, default: 20 } } })
 */
export const fromRequest = function fromRequest(config: RequestConfig = {}): unknown {
  assertCalled('fromRequest', config)
  checkSettings('fromRequest: the config', config, {
    path: TYPES,
    query: TYPES,
    headers: TYPES,
    cookies: TYPES,
    bytes: BOOLEAN,
  })
  const parts = declaredIn('fromRequest', config)
  if (config.bytes && parts.some(({ names }) => names.includes('bytes'))) {
    throw badParams(
      `fromRequest: the name "bytes" is taken by the body; give the value another, with alias: 'bytes'`,
    )
  }
  return requestProvider({ ...config })
} as FromRequest // The value's type follows from the config, which the logic has no need of.

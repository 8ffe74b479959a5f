import { DecorationError } from '../../index.js'
import type { RequestConfig } from '../endpoint/asks.js'
import { TYPES } from '../endpoint/config.js'
import { declaredIn } from '../endpoint/declared.js'
import { BOOLEAN, checkSettings } from '../values/settings.js'
import { asking, refuseUncalled } from './asking.js'
import type { FromRequest } from './types.js'

/**
 * Makes a provider of values from the request, which each endpoint above it reads with its own.
 * @example const page = fromRequest({ query: { limit: { type: Integer, default: 20 } } })
 */
export const fromRequest = function fromRequest(config: RequestConfig = {}): unknown {
  refuseUncalled('fromRequest', config)
  checkSettings('fromRequest: the config', config, {
    path: TYPES,
    query: TYPES,
    headers: TYPES,
    cookies: TYPES,
    bytes: BOOLEAN,
  })
  const parts = declaredIn('fromRequest', config)
  if (config.bytes && parts.some(({ names }) => names.includes('bytes'))) {
    throw new DecorationError(
      'BAD_PARAMS',
      `fromRequest: the name "bytes" is taken by the body; give the value another, with alias: 'bytes'`,
    )
  }
  return asking({ config: { ...config } })
} as FromRequest // The value's type follows from the config, which the logic has no need of.

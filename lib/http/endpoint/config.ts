import { DecorationError, isPlainObject } from '../../index.js'
import { isSchema } from '../../schema/standard.js'
import type { ErrorFormat } from '../errors/format.js'
import { badParams } from '../misuse.js'
import type { Returns } from '../openapi/contract.js'
import type { OperationFields } from '../openapi/types.js'
import { isBodiless } from '../reply.js'
import type { RequestTypes } from '../request/declared.js'
import { isStatus } from '../response/statuses.js'
import { misplacedFile } from '../values/declaration.js'
import { checkSettings, isSettings, LIMIT, NEAR_MISSES, type Rule } from '../values/settings.js'
import type { BodyLimits, NearMisses } from '../values/types.js'

/** What a base may set for all its endpoints. */
export interface EndpointDefaults {
  /** The app's own format for errors, or `'throw'` to leave them to the framework. */
  errors?: ErrorFormat | 'throw' | undefined
  /** Those of a query or a form, and the most bytes in a `body`. */
  limits?: BodyLimits | undefined
  /** What to do about `page_size` where `pageSize` is declared. The default is `'refuse'`. */
  nearMisses?: NearMisses | undefined
  /** Fields for the OpenAPI operation, such as `summary`, `tags` and more `responses`. */
  openapi?: OperationFields | undefined
}

/** The requests that an endpoint accepts, and the responses that it sends. */
export interface EndpointConfig extends EndpointDefaults, RequestTypes {
  /** The schema of the result, or one for each status. Its output is what is sent. */
  returns?: Returns | undefined
  /** The status of success. The default is 200, or 204 where the result is `undefined`. */
  status?: number | undefined
}

const SCHEMA: Rule = [isSchema, 'a Standard Schema, such as z.object({ … })']
const isObjectOrSchema = (given: unknown): boolean => isPlainObject(given) || isSchema(given)
/** The rule of a part. Its types have a check of their own. */
export const TYPES: Rule = [isObjectOrSchema, 'a type for each name, or one object schema']

const misuse = (message: string, wrong?: { got: unknown }): DecorationError =>
  badParams(`endpoint: ${message}`, wrong)

/** Throws unless a value has the keys of a base's defaults, or else of `more`. */
export function checkDefaults(
  who: string,
  config: unknown,
  more?: Record<string, Rule>,
): asserts config is EndpointDefaults {
  checkSettings(who, config, {
    ...more,
    errors: [
      (errors) => errors === 'throw' || isSettings(errors),
      '{ badInput, body, schema } or "throw"',
    ],
    limits: [isPlainObject, '{ length, pairs, body }'],
    nearMisses: NEAR_MISSES,
    openapi: [isPlainObject, 'a plain object'],
  })
  const { limits = {}, errors = {} } = config as EndpointDefaults
  checkSettings('endpoint: limits', limits, { length: LIMIT, pairs: LIMIT, body: LIMIT })
  if (errors === 'throw') return
  checkSettings('endpoint: errors', errors, {
    badInput: [(status) => isStatus(status, 400, 499), 'a whole number from 400 to 499'],
    body: [
      (body) => typeof body === 'function' && !isSchema(body),
      'a function from the error to the JSON to send',
    ],
    schema: SCHEMA,
  })
}

/**
 * Throws unless a value has the keys of a config. The types of each part have a check of their own.
 */
export function checkConfig(config: unknown): asserts config is EndpointConfig {
  if (isPlainObject(config) && config.body && config.body === globalThis.File)
    throw misplacedFile('endpoint: body')
  checkDefaults('endpoint: the config', config, {
    path: TYPES,
    query: TYPES,
    headers: TYPES,
    cookies: TYPES,
    form: TYPES,
    body: SCHEMA,
    returns: [isObjectOrSchema, `${SCHEMA[1]}, or one for each status`],
    status: [(status) => isStatus(status, 200, 399), 'a whole number from 200 to 399'],
  })
  const { form, body, returns, status } = config as EndpointConfig
  if (form && body) throw misuse('a request has one body; declare form or body, not both')
  if (returns && !isSchema(returns)) checkByStatus(returns, status)
}

function checkByStatus(returns: object, status: number | undefined): void {
  const entries = Object.entries(returns)
  if (entries.length === 0) throw misuse('returns lists no status; write { 200: schema }')
  for (const [key, got] of entries) {
    if (!/^[2-5]\d\d$/.test(key))
      throw misuse(`returns must be ${SCHEMA[1]}, or have statuses from 200 to 599 as its keys`, {
        got: key,
      })
    if (got === null) continue
    if (isBodiless(Number(key))) throw misuse(`returns: a ${key} has no body; write ${key}: null`)
    if (!isSchema(got)) throw misuse(`returns: ${key} must be ${SCHEMA[1]}, or null`, { got })
  }
  if (status && !(status in returns)) throw misuse(`status is ${status}, so returns must list it`)
}

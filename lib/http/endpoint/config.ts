import { DecorationError, isPlainObject } from '../../index.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import { checkSettings, LIMIT, NEAR_MISSES, type Rule } from '../settings.js'
import { isStatus } from '../statuses.js'
import type { Limits, NearMisses, QueryTypes } from '../values/types.js'

/** A type for each name, or one object schema for them all. */
type PartTypes = QueryTypes | StandardSchema | undefined

/** All that an endpoint takes and gives. */
export interface EndpointConfig {
  /** The values of the route's `:names`. */
  path?: PartTypes
  query?: PartTypes
  /** A name is matched in any case. */
  headers?: PartTypes
  cookies?: PartTypes
  /** The values of a urlencoded body. */
  form?: PartTypes
  /** The schema of a JSON body, whose output is the key `body`. */
  body?: StandardSchema | undefined
  /** The schema of the result. Its output is what is sent. */
  returns?: StandardSchema | undefined
  /** The status of success. The default is 200, or 204 where the result is `undefined`. */
  status?: number | undefined
  /** Those of a query or a form, and the most bytes in a `body`: by default 1,048,576. */
  limits?: (Limits & { body?: number | undefined }) | undefined
  /** What to do about `page_size` where `pageSize` is wanted. The default is `'refuse'`. */
  nearMisses?: NearMisses | undefined
  /** Fields for the OpenAPI operation, such as `summary`, `tags` and more `responses`. */
  openapi?: Readonly<Record<string, unknown>> | undefined
}

/**
 * Throws unless a value has the keys of a config. The types of each part have a check of their own.
 */
export function checkConfig(config: unknown): asserts config is EndpointConfig {
  const types: Rule = [
    (given) => isPlainObject(given) || isSchema(given),
    'a type for each name, or one object schema',
  ]
  const schema: Rule = [isSchema, 'a Standard Schema, such as z.object({ … })']
  checkSettings('endpoint: the config', config, {
    path: types,
    query: types,
    headers: types,
    cookies: types,
    form: types,
    body: schema,
    returns: schema,
    status: [(status) => isStatus(status, 200, 399), 'a whole number from 200 to 399'],
    limits: [isPlainObject, '{ length, pairs, body }'],
    nearMisses: NEAR_MISSES,
    openapi: [isPlainObject, 'a plain object'],
  })
  const { limits = {}, form, body } = config as EndpointConfig
  checkSettings('endpoint: limits', limits, { length: LIMIT, pairs: LIMIT, body: LIMIT })
  if (form && body) {
    throw new DecorationError(
      'BAD_PARAMS',
      'endpoint: a request has one body; declare form or body, not both',
    )
  }
}

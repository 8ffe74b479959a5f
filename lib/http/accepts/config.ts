import { DecorationError, isPlainObject } from '../../index.js'
import { checkSettings, LIMIT, NEAR_MISSES } from '../values/settings.js'
import type { Limits, NearMisses } from '../values/types.js'

/** The second param of `acceptsGET`. */
export interface QueryConfig {
  /** `'throw'` throws a `QueryError` in place of responding with 400. */
  errors?: 'answer' | 'throw' | undefined
  limits?: Limits | undefined
  /** What to do about `page_size` where `pageSize` is declared. The default is `'warn'`. */
  nearMisses?: NearMisses | undefined
  /** Finds the query on a framework that is not built in. */
  query?: ((request: any) => string | URLSearchParams | null | undefined) | undefined
}

/** Throws unless a value is a config. */
export function checkConfig(config: unknown): void {
  checkSettings('acceptsGET: the config', config, {
    errors: [(errors) => errors === 'answer' || errors === 'throw', '"answer" or "throw"'],
    limits: [isPlainObject, '{ length, pairs }'],
    nearMisses: NEAR_MISSES,
    query: [(query) => typeof query === 'function', 'a function of the request'],
  })
  const { limits = {} } = config as { limits?: unknown }
  checkSettings('acceptsGET: limits', limits, { length: LIMIT, pairs: LIMIT })
}

/** The query string that `config.query` returned. */
export function queryString(query: unknown): string {
  if (typeof query === 'string') return query.startsWith('?') ? query.slice(1) : query
  if (query === undefined || query === null) return ''
  if (typeof (query as URLSearchParams).getAll === 'function')
    return (query as URLSearchParams).toString()
  throw new DecorationError(
    'BAD_HOOK',
    'acceptsGET: query must return a string or URLSearchParams',
    {
      got: query,
    },
  )
}

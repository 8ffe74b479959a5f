import { withTraits } from '../builders/add-ons.js'
import {
  DecorationError,
  layerLabel,
  postdecoration,
  type AnyFunction,
  type Call,
} from '../index.js'
import { mapAsyncIterable, mapIterable } from './lazy.js'
import type { MapEach, MapResult } from './types.js'

/** The effect of these decorators depends on their param, which a hook's own type cannot say. */
function mapper(name: string, hook: (result: any, call: Call, f: AnyFunction) => unknown): object {
  function check(f: unknown): void {
    if (typeof f === 'function') return
    throw new DecorationError('BAD_PARAMS', `${name}: expected a function`, { got: f })
  }
  return postdecoration(hook, { name, params: 'required', check })
}

/**
 * Replaces the result with `f(result)`.
 * @example const userName = mapResult((user: User) => user.name)(loadUser)
 */
export const mapResult = /* @__PURE__ */ withTraits(
  { ignoresCall: true },
  /* @__PURE__ */ mapper('mapResult', (result, _, f) => f(result)),
) as MapResult

function mapItems(result: any, call: Call, f: AnyFunction): unknown {
  if (Array.isArray(result)) return result.map((item) => f(item))
  if (typeof result?.[Symbol.asyncIterator] === 'function') return mapAsyncIterable(result, f)
  if (typeof result?.[Symbol.iterator] === 'function') return mapIterable(result, f)
  throw new DecorationError(
    'BAD_RESULT',
    `${layerLabel('mapEach', call.name)}: the result must be iterable; for one value use mapResult`,
    { got: result },
  )
}

/**
 * Maps each item of the result: an array at once, and any other iterable, sync or async, lazily.
 * @example const userNames = mapEach((user: User) => user.name)(listUsers)
 */
export const mapEach = /* @__PURE__ */ withTraits(
  { replacesResult: 'never' },
  /* @__PURE__ */ mapper('mapEach', mapItems),
) as MapEach

// The ways in which a factory hands over its value: as it is, as a promise, as the one `yield` of a
// generator, or through the callback of `scoped`.

import { IS_THENABLE, type Source } from '../runner/source.js'
import { isThenable, tagOf } from '../values.js'
import type { InjectCall, Rest } from './model.js'
import { runScoped, SCOPE } from './scoped.js'
import { runWithTeardown } from './teardown.js'

type Around = (call: InjectCall, name: string, given: any, rest: Rest) => unknown

/** How the rest of the call runs, by the tag of what a factory returns in place of a value. */
const AROUND: ReadonlyMap<unknown, Around> = /* @__PURE__ */ new Map<unknown, Around>([
  ['Generator', runWithTeardown],
  ['AsyncGenerator', runWithTeardown],
  [SCOPE, runScoped],
])

/** Whether what a factory returned stands around the rest of the call. */
export function hasTeardown(given: unknown): boolean {
  const tag = tagOf(given)
  return tag !== undefined && AROUND.has(tag)
}

/** Whether what a factory returned is the value itself. */
export function isValue(given: any): boolean {
  // Read here, these two stay fast. `isThenable` and `tagOf` have seen every kind of object.
  const tag = given?.[Symbol.toStringTag]
  return typeof given?.then !== 'function' && !(tag && AROUND.has(tag))
}

/** The same test of `r`. */
export function emitIsValue(source: Source): string {
  const tag = 'r?.[Symbol.toStringTag]'
  return `!(${IS_THENABLE}) && !(${tag} && ${source.value(AROUND)}.has(${tag}))`
}

/**
 * Runs the rest of the call with the value in what a factory returned: `withTeardown` if the value
 * is torn down afterwards, and otherwise `rest`.
 */
export function open(
  call: InjectCall,
  name: string,
  given: unknown,
  rest: Rest,
  withTeardown: Rest,
): unknown {
  if (!isThenable(given)) {
    const around = AROUND.get(tagOf(given))
    return around ? around(call, name, given, withTeardown) : rest(given)
  }
  // A promised generator is a value, but a scope is of no use as one.
  return Promise.resolve(given).then((value: any) =>
    tagOf(value) === SCOPE ? runScoped(call, name, value, withTeardown) : rest(value),
  )
}

// The forms in which a provider gives its value: as it is, as a promise, as the one `yield` of a
// generator, or in a scope.

import { IS_THENABLE, type Source } from '../runner/source.js'
import { isThenable, tagOf } from '../values.js'
import type { InjectCall, Rest } from './layer.js'
import { runInScope, SCOPE } from './scoped.js'
import { runWithTeardown } from './teardown.js'

type Around = (call: InjectCall, name: string, given: any, rest: Rest) => unknown

/** How the rest of the call runs, by the tag of what a provider gives in place of a value. */
const AROUND: ReadonlyMap<unknown, Around> = /* @__PURE__ */ new Map<unknown, Around>([
  ['Generator', runWithTeardown],
  ['AsyncGenerator', runWithTeardown],
  [SCOPE, runInScope],
])

/** Whether what a provider gave stands around the rest of the call. */
export function hasTeardown(given: unknown): boolean {
  const tag = tagOf(given)
  return tag !== undefined && AROUND.has(tag)
}

/** Whether what a provider gave is the value itself. */
export function isValue(given: unknown): boolean {
  return !isThenable(given) && !hasTeardown(given)
}

/** The same test of `r`. */
export function writeIsValue(source: Source): string {
  const tag = 'r?.[Symbol.toStringTag]'
  return `!(${IS_THENABLE}) && !(${tag} && ${source.value(AROUND)}.has(${tag}))`
}

/**
 * Runs the rest of the call with the value in what a provider gave, and then tears that down. Where
 * there is a teardown, it runs `guarded` in the place of `rest`.
 */
export function open(
  call: InjectCall,
  name: string,
  given: unknown,
  rest: Rest,
  guarded = rest,
): unknown {
  if (!isThenable(given)) {
    const around = AROUND.get(tagOf(given))
    return around ? around(call, name, given, guarded) : rest(given)
  }
  // A promised generator is a value, but a scope is of no use as one.
  return Promise.resolve(given).then((value: any) =>
    tagOf(value) === SCOPE ? runInScope(call, name, value, guarded) : rest(value),
  )
}

import { DecorationError } from '../errors.js'
import { isThenable, tagOf } from '../values.js'
import { waitsFor, type LayerCall } from './call.js'
import { proceed } from './plain.js'

/**
 * Runs a co hook's generator to its end. It stays synchronous until there is a thenable to wait
 * for, and only then gives a promise.
 */
export function drive(call: LayerCall, steps: Generator): unknown {
  if (tagOf(steps) === 'AsyncGenerator' || typeof steps?.throw !== 'function') {
    throw new DecorationError('BAD_HOOK', `${call.who}: write the hook as function* (call) { … }`)
  }

  function resume(value: unknown, failed: boolean): unknown {
    for (;;) {
      const step = failed ? steps.throw(value) : steps.next(value)
      if (step.done) return step.value
      const proceeds = step.value === call
      try {
        value = proceeds ? proceed(call, call.args) : step.value
        failed = false
      } catch (error) {
        value = error
        failed = true
      }
      if (!failed && isThenable(value) && (!proceeds || waitsFor(call, value))) {
        return Promise.resolve(value).then(
          (settled) => resume(settled, false),
          (error: unknown) => resume(error, true),
        )
      }
    }
  }

  return resume(undefined, false)
}

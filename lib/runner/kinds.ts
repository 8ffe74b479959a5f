// What each kind of layer does with its call. They are separate values, so that a bundle holds only
// those of the builders that it imports.

import { DecorationError } from '../errors.js'
import { isThenable, tagOf } from '../values.js'
import { waitsFor, type LayerCall } from './call.js'
import { drive } from './coroutine.js'
import type { Behaviour } from './use.js'
import { afterPreHook, checked, proceed, run, withPostHook } from './plain.js'

export const PRE: Behaviour<'pre'> = {
  kind: 'pre',
  run: (call, hook) => afterPreHook(call, hook(call)),
}

export const POST: Behaviour<'post'> = {
  kind: 'post',
  run: (call) => withPostHook(call, proceed(call, call.args)),
}

export const ERROR: Behaviour<'error'> = {
  kind: 'error',
  run(call, hook) {
    function recover(error: unknown): unknown {
      const returned: unknown = hook(error, call)
      const conclude = (): unknown => {
        if (call.answered) return call.answered['~answer']
        throw error
      }
      return isThenable(returned) ? Promise.resolve(returned).then(conclude) : conclude()
    }

    let result: unknown
    try {
      result = proceed(call, call.args)
    } catch (error) {
      return recover(error)
    }
    return isThenable(result) && waitsFor(call, result)
      ? Promise.resolve(result).catch(recover)
      : result
  },
}

export const AROUND: Behaviour<'around'> = {
  kind: 'around',
  run(call, hook) {
    call.onward = (args = call.args) => proceed(call, checked(call, args))
    return hook(call)
  },
}

export const CO: Behaviour<'co'> = {
  kind: 'co',
  run: (call, hook) => drive(call, hook(call)),
  checkHook(hook, name) {
    if (!String(tagOf(hook)).startsWith('Async')) return
    throw new DecorationError(
      'BAD_HOOK',
      `${name}: write the hook as function*, without async; yield a promise to wait for it`,
    )
  },
}

/** The hook has already run, at decoration time. */
export const DEFERRED: Behaviour<'deferred'> = {
  kind: 'deferred',
  run: ({ layer, self, args, construction }: LayerCall) =>
    run(layer.made!, self, args, construction),
}

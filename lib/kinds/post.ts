// A post layer: its hook gets the settled result, and returns the one to use. Neighbouring post
// layers run as one, so that they share one `then`.

import { copyOf } from '../runner/arguments.js'
import { HookCall, emitCall, emitArray } from '../runner/call.js'
import { emitHook } from '../runner/hook.js'
import type { Layer, LayerKind } from '../runner/layer.js'
import { IS_THENABLE, type Source } from '../runner/source.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { ASYNC, sourceOf, type AnyFunction } from '../values.js'

/** One of the layers that run as one. They are listed from the innermost outwards. */
interface Neighbour {
  readonly layer: Layer
  readonly hook: AnyFunction
  readonly params: Args
  /** Whether the hook can see its call. If it cannot, none is created. */
  readonly takesCall: boolean
  /** Whether it or an outer one takes its call, so that the arguments must be kept. */
  readonly keepsArgs: boolean
  readonly outer: Neighbour | undefined
}

type Args = readonly unknown[]

/** Such a function has no second parameter, and no `arguments` to find one in. */
const ONE_PARAMETER_ARROW = /^(async *)?(\([\w$]*\)|[\w$]+) *=>/

/** Its `data` is the innermost of its neighbours. */
export const POST: LayerKind<Neighbour> = {
  traits: { listedAs: 'post', replacesResult: 'always' },
  staysAsync: (layer) => layer.awaits,

  next: (layer) => (layer.data ??= innermostFrom(layer)).layer.inner,

  link(layer, next) {
    const { data } = layer
    if (isPromised(layer) && !data.keepsArgs) {
      const hooks = runHooks.bind(null, data, undefined, [])
      return (self, args, resolved) => (next(self, args, resolved) as Promise<unknown>).then(hooks)
    }
    return function post(self, args, resolved) {
      const kept = data.keepsArgs ? copyOf(args) : args
      return finish(data, self, kept, next(self, args, resolved))
    }
  },

  emit(layer, { source, args, inside }) {
    const { data } = layer
    const kept = data.keepsArgs ? ['self', ...args] : []
    // The hooks get a function of their own: a closure would have to be created on each call.
    const posts = source.declare([...kept, 'r'], emitHooks(source, data, args))
    const bound = data.keepsArgs ? `${posts}.bind(null, ${kept.join()})` : posts
    const finished = isPromised(layer) ? `r.then(${bound})` : `${posts}(${[...kept, 'r'].join()})`
    return `${inside(args)} r = ${finished};`
  },
}

/** Whether what is inside always returns a promise, for which the layer waits. */
function isPromised(layer: Layer): boolean {
  return layer.awaits && layer.subject.tag === ASYNC
}

/** Lists a layer and the post layers that run as one with it, and returns the innermost. */
function innermostFrom(layer: Layer, outer?: Neighbour): Neighbour {
  const { hook, params, traits } = layer.step
  const takesCall = !traits.ignoresCall && !ONE_PARAMETER_ARROW.test(sourceOf(hook))
  const own = { layer, hook, params, takesCall, keepsArgs: outer?.keepsArgs || takesCall, outer }
  const { step } = layer.inner
  const joins = layer.awaits && step?.kind === POST && step.awaits && !step.enabled
  return joins ? innermostFrom(layer.inner as Layer, own) : own
}

/** Hands a result to the hooks, from one of them outwards, as soon as it has settled. */
function finish(from: Neighbour, self: unknown, args: Args, result: unknown): unknown {
  return waitsFor(from.layer, result)
    ? whenSettled(from.layer, result, runHooks.bind(null, from, self, args))
    : runHooks(from, self, args, result)
}

function runHooks(from: Neighbour, self: unknown, args: Args, result: unknown): unknown {
  for (let at = from; ; at = at.outer) {
    const { hook, params } = at
    const call = at.takesCall ? new HookCall(at.layer, undefined!, self, copyOf(args)) : undefined
    result =
      params.length === 0
        ? hook(result, call)
        : params.length === 1
          ? hook(result, call, params[0])
          : hook(result, call, ...params)
    if (!at.outer) return result
    if (waitsFor(at.outer.layer, result)) return finish(at.outer, self, args, result)
  }
}

/** The generated form of `finish`. It sees `args` only if they are kept. */
function emitHooks(source: Source, from: Neighbour, args: readonly string[]): string {
  let statements = ''
  for (let at: Neighbour | undefined = from; at; at = at.outer) {
    const call = at.takesCall ? emitCall(source, at.layer, undefined, args) : 'undefined'
    // What is bound here is not in the code, which stays short enough for a caller to inline.
    const later = from.keepsArgs
      ? source.call(finish.bind(null, at), 'self', emitArray(source, args), 'r')
      : source.call(finish.bind(null, at, undefined, []), 'r')
    const hooked = emitHook(source, at.layer.step, 'r', call)
    statements += `if (${IS_THENABLE}) return ${later}; r = ${hooked};`
  }
  return `${statements} return r`
}

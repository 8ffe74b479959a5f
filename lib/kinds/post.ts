// A post layer: its hook gets the settled result, and returns the one to use. Neighbouring post
// layers run as one, so that they share one `then`.

import { copyOf } from '../runner/arguments.js'
import { HookCall, emitCall, emitArray } from '../runner/call.js'
import { emitHook } from '../runner/hook.js'
import type { Layer, LayerKind, Stack } from '../runner/layer.js'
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
  readonly outer: Neighbour | undefined
}

type Args = readonly unknown[]
type Pending = PromiseLike<unknown>

interface Neighbours {
  readonly innermost: Neighbour
  /** Whether any of them takes its call, so that the arguments must be kept. */
  readonly takesCall: boolean
}

const NO_ARGS: Args = []

/** Such a function has no second parameter, and no `arguments` to find one in. */
const ONE_PARAMETER_ARROW = /^(?:async *)?(?:\([\w$]*\)|[\w$]+) *=>/

export const POST: LayerKind<Neighbours> = {
  traits: { listedAs: 'post', replacesResult: 'always' },
  staysAsync: (layer) => layer.awaits,

  next: (layer) => (layer.data ??= neighboursOf(layer)).innermost.layer.inner,

  link(layer, next) {
    const { innermost, takesCall } = layer.data
    if (isPromised(layer) && !takesCall) {
      const hooks = (result: unknown): unknown => runHooks(innermost, undefined, NO_ARGS, result)
      return (self, args, resolved) => (next(self, args, resolved) as Promise<unknown>).then(hooks)
    }
    return function post(self, args, resolved) {
      const kept = takesCall ? copyOf(args) : args
      return finish(innermost, self, kept, next(self, args, resolved))
    }
  },

  emit(layer, { source, args, inside }) {
    const { data } = layer
    const kept = data.takesCall ? ['self', ...args] : []
    // The hooks get a function of their own: a closure would have to be created on each call.
    const hooks = emitHooks(source, data.innermost, data.takesCall ? args : undefined)
    const posts = source.declare([...kept, 'r'], `${hooks} return r`)
    if (!isPromised(layer)) return `${inside(args)} r = ${posts}(${[...kept, 'r'].join()});`
    const bound = data.takesCall ? `${posts}.bind(null, ${kept.join()})` : posts
    return `${inside(args)} r = r.then(${bound});`
  },
}

/** Whether what is inside always returns a promise, for which the layer waits. */
function isPromised({ step, subject }: Layer): boolean {
  return step.awaits && subject.tag === ASYNC
}

function neighboursOf(outermost: Layer): Neighbours {
  const joins = (inner: Stack): inner is Layer =>
    outermost.step.awaits && inner.step?.kind === POST && inner.step.awaits && !inner.step.enabled

  let innermost = neighbourOf(outermost, undefined)
  let { takesCall } = innermost
  while (joins(innermost.layer.inner)) {
    innermost = neighbourOf(innermost.layer.inner, innermost)
    takesCall ||= innermost.takesCall
  }
  return { innermost, takesCall }
}

function neighbourOf(layer: Layer, outer: Neighbour | undefined): Neighbour {
  const { hook, params, traits } = layer.step
  const takesCall = !traits.ignoresCall && !ONE_PARAMETER_ARROW.test(sourceOf(hook))
  return { layer, hook, params, takesCall, outer }
}

/** Hands a result to the hooks, from one of them outwards, as soon as it has settled. */
function finish(from: Neighbour, self: unknown, args: Args, result: unknown): unknown {
  return waitsFor(from.layer, result)
    ? finishLater(from, self, args, result)
    : runHooks(from, self, args, result)
}

function finishLater(from: Neighbour, self: unknown, args: Args, pending: Pending): unknown {
  return whenSettled(from.layer, pending, (result) => runHooks(from, self, args, result))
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
    if (waitsFor(at.outer.layer, result)) return finishLater(at.outer, self, args, result)
  }
}

/** The generated form of `finish`. It has `args` only if a hook takes its call. */
function emitHooks(source: Source, from: Neighbour, args: readonly string[] | undefined): string {
  let statements = ''
  for (let at: Neighbour | undefined = from; at; at = at.outer) {
    const call = at.takesCall && emitCall(source, at.layer, undefined, args!, undefined)
    // What is bound here is not in the code, which stays short enough for a caller to inline.
    const later = args
      ? source.call(finish.bind(null, at), 'self', emitArray(source, args), 'r')
      : source.call(finish.bind(null, at, undefined, NO_ARGS), 'r')
    const given = call || at.params.length > 0 ? ['r', call || 'undefined'] : ['r']
    statements += `
      if (${IS_THENABLE}) return ${later};
      r = ${emitHook(source, at.layer.step, ...given)};`
  }
  return statements
}

// A post layer: its hook gets the settled result, and gives the one to use. Neighbouring post
// layers run as one, so that they share one `then`.

import { copyOf } from '../runner/arguments.js'
import { HookCall, writeCall, writeList } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { Layer, LayerKind, Stack } from '../runner/layer.js'
import { IS_THENABLE, type Source } from '../runner/source.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { ASYNC, sourceOf, type AnyFunction } from '../values.js'

/** One of the layers that run as one. They are listed from the innermost outwards. */
interface Neighbour {
  readonly layer: Layer
  readonly hook: AnyFunction
  /** Whether the hook can see its call. If it cannot, none is made. */
  readonly takesCall: boolean
  readonly outer: Neighbour | undefined
}

interface Memo {
  readonly innermost: Neighbour
  /** Whether any of them takes its call, so that the arguments must be kept. */
  readonly takesCall: boolean
}

/** Such a function has no second parameter, and no `arguments` to find one in. */
const ONE_PARAMETER_ARROW = /^(?:async *)?(?:\([\w$]*\)|[\w$]+) *=>/

export const POST: LayerKind<Memo> = {
  traits: { listedAs: 'post', replacesResult: 'always' },
  waits: true,

  next: (layer) => (layer.memo ??= neighboursOf(layer)).innermost.layer.inner,

  link({ memo: { innermost, takesCall } }, next) {
    return function post(self, args, carried) {
      const kept = takesCall ? copyOf(args) : args
      return finish(innermost, self, kept, next(self, args, carried))
    }
  },

  write({ memo, subject, step }, { source, args, inside }) {
    const kept = memo.takesCall ? ['self', ...args] : []
    const isPromised = step.awaits && subject.tag === ASYNC
    // The hooks get a function of their own: a closure would have to be made anew on each call.
    const hooks = writeHooks(source, memo.innermost, memo.takesCall ? args : undefined, isPromised)
    const posts = source.declare([...kept, 'r'], `${hooks} return r`)
    if (!isPromised) return `${inside(args)} r = ${posts}(${[...kept, 'r'].join()});`
    const bound = memo.takesCall ? `${posts}.bind(null, ${kept.join()})` : posts
    return `${inside(args)} r = r.then(${bound});`
  },
}

function neighboursOf(outermost: Layer): Memo {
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
  const takesCall = !ONE_PARAMETER_ARROW.test(sourceOf(layer.step.hook))
  return { layer, hook: hookOf(layer.step), takesCall, outer }
}

/** Hands a result to the hooks, from one of them outwards. */
function finish(
  from: Neighbour,
  self: unknown,
  args: readonly unknown[],
  result: unknown,
): unknown {
  for (let at: Neighbour | undefined = from; at; at = at.outer) {
    const { layer, hook, takesCall } = at
    if (waitsFor(layer, result)) return finishLater(at, self, args, result)
    result = takesCall
      ? hook(result, new HookCall(layer, undefined!, self, copyOf(args)))
      : hook(result)
  }
  return result
}

function finishLater(
  from: Neighbour,
  self: unknown,
  args: readonly unknown[],
  pending: PromiseLike<unknown>,
): unknown {
  return whenSettled(from.layer, pending, (result) => finish(from, self, args, result))
}

/** The generated form of `finish`. It has `args` only if a hook takes its call. */
function writeHooks(
  source: Source,
  from: Neighbour,
  args: readonly string[] | undefined,
  startsSettled: boolean,
): string {
  let statements = ''
  for (let at: Neighbour | undefined = from; at; at = at.outer) {
    if (at !== from || !startsSettled) {
      const kept = args ? ['self', writeList(source, args)] : ['undefined', 'undefined']
      statements += `if (${IS_THENABLE}) return ${source.call(finish, source.value(at), ...kept, 'r')};`
    }
    const call = at.takesCall ? [writeCall(source, at.layer, undefined, args!, undefined)] : []
    statements += `r = ${writeHook(source, at.layer.step, 'r', ...call)};`
  }
  return statements
}

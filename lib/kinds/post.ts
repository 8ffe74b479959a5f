// A post layer: its hook gets the settled result, and gives the one to use. Neighbouring post
// layers run as one, so that they share one `then`.

import { HookCall, writeCall } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { Layer, LayerKind, Stack } from '../runner/layer.js'
import { IS_THENABLE } from '../runner/source.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { ASYNC, sourceOf, type AnyFunction } from '../values.js'

/** One of the layers that run as one. */
interface Neighbour {
  readonly layer: Layer
  readonly hook: AnyFunction
  /** Whether the hook can see its call. If it cannot, none is made. */
  readonly takesCall: boolean
}

/** The layer and its neighbours, innermost first. */
type Memo = readonly Neighbour[]

/** Such a function has no second parameter, and no `arguments` to find one in. */
const ONE_PARAMETER_ARROW = /^(?:async *)?(?:\([\w$]*\)|[\w$]+) *=>/

export const POST: LayerKind<Memo> = {
  name: 'post',
  waits: true,

  next: (layer) => (layer.memo ??= neighboursOf(layer))[0]!.layer.inner,

  link({ memo: neighbours }, next) {
    return function post(...args) {
      return finish(neighbours, 0, this, args, Reflect.apply(next, this, args))
    }
  },

  write({ memo: neighbours, subject, step }, { source, args, inside }) {
    const seen = neighbours.some(({ takesCall }) => takesCall) ? ['self', ...args] : []
    const waits = step.awaits && subject.tag === ASYNC
    const hooks = neighbours.map(({ layer, takesCall }, at) => {
      const later: AnyFunction = (result, self, ...rest) =>
        finish(neighbours, at, self, rest, result)
      const given = takesCall ? ['r', writeCall(source, layer, undefined, args)] : ['r']
      const test =
        waits && at === 0 ? '' : `if (${IS_THENABLE}) return ${source.call(later, 'r', ...seen)};`
      return `${test} r = ${writeHook(source, layer.step, ...given)};`
    })
    // The hooks get a function of their own: a closure would have to be made anew on each call.
    const posts = source.declare([...seen, 'r'], `${hooks.join('')} return r`)
    const bound = seen.length > 0 ? `${posts}.bind(null, ${seen.join()})` : posts
    return `${inside(args)} r = ${waits ? `r.then(${bound})` : `${posts}(${[...seen, 'r'].join()})`};`
  },
}

function neighboursOf(outermost: Layer): Memo {
  const joins = (inner: Stack): inner is Layer =>
    inner.step?.kind === POST && inner.step.awaits && !inner.step.enabled
  const layers = [outermost]
  for (let { inner } = outermost; outermost.step.awaits && joins(inner); inner = inner.inner) {
    layers.unshift(inner)
  }
  return layers.map((layer) => ({
    layer,
    hook: hookOf(layer.step),
    takesCall: !ONE_PARAMETER_ARROW.test(sourceOf(layer.step.hook)),
  }))
}

/** Hands a result to the hooks, from the one at `from` outwards. */
function finish(
  neighbours: Memo,
  from: number,
  self: unknown,
  args: unknown[],
  result: unknown,
): unknown {
  for (let at = from; at < neighbours.length; at++) {
    const { layer, hook, takesCall } = neighbours[at]!
    if (waitsFor(layer, result)) {
      return whenSettled(layer, result, finish.bind(null, neighbours, at, self, args))
    }
    result = takesCall
      ? hook(result, new HookCall(layer, undefined!, self, args.slice()))
      : hook(result)
  }
  return result
}

// The layer of a provider function, which gives way to the caller's own value. It is a kind of its
// own, so that a hot stack calls the function in line and creates the argument on the spot.

import { copyOf } from '../runner/arguments.js'
import { bindResolved, assertArguments, HookCall } from '../runner/call.js'
import type { ResolvedValue, LayerKind } from '../runner/layer.js'
import { read, withValue } from '../signature/place.js'
import { emitGiven, emitRunWith, PROVIDING, runWith } from './layer.js'
import { atTheRightTime } from './lazy.js'
import type { InjectCall, ProviderLayerData, Resolved, Rest } from './model.js'
import { emitIsValue, isValue, open } from './open.js'
import { ownEnvironment, withResultCheck } from './own-layers.js'
import { Resolver } from './resolver.js'
import { assertOneValue } from './stacking.js'

/** Its hook is the provider function. */
export const PLAIN: LayerKind<ProviderLayerData> = {
  traits: PROVIDING,
  answers: true,
  checkInner: assertOneValue,

  link(layer, next) {
    const { hook } = layer.step
    const { slot, dependency, isNeededInside } = layer.data
    const { provider } = dependency.definition
    const inside = next.unwrapped ?? next
    return function inject(self, args, resolved) {
      if (read(slot!, args) !== undefined) return next(self, args, resolved)
      const call = new HookCall(layer, bindResolved(next, resolved), self, copyOf(args))
      if (isNeededInside || isResolved(provider, resolved))
        return new Resolver(call, resolved).run(resolved)
      const given: unknown = hook(call)
      if (call.answered || !isValue(given)) return goOn(call, given, resolved)
      return inside(self, withValue(slot!, assertArguments(call, call.args), given), resolved)
    }
  },

  emit({ step, data }, emitter) {
    const { source, resolved, newCall, byLink } = emitter
    const given = emitGiven(data.slot, emitter)
    const isShared =
      data.isNeededInside || isResolved(data.dependency.definition.provider, resolved)
    if (!given || isShared) return byLink()
    const call = source.variable()
    return `
      if (${given} !== undefined) { ${byLink()} }
      else {
        const ${call} = ${newCall};
        r = ${source.call(step.hook, call)};
        ${emitRunWith(data.slot, emitter, call, resolved, emitIsValue(source))}
        else r = ${source.call(goOn, call, 'r')};
      }`
  },
}

/** Unless a provider of the stack depends on it, a provider function runs for each of its names. */
function isResolved(provider: object, resolved: ResolvedValue | undefined): boolean {
  while (resolved && resolved.provider !== provider) resolved = resolved.earlier
  return resolved !== undefined
}

/** Continues from what the provider function returned. */
function goOn(call: InjectCall, given: unknown, resolved?: Resolved): unknown {
  if (isValue(given)) return runWith(call, given, undefined)
  const { dependency } = call.layer.data
  const rest: Rest = (value) => runWith(call, value, undefined)
  const beforeTeardown = withResultCheck(
    call,
    ownEnvironment(call, resolved)?.context,
    dependency.definition,
    rest,
  )
  return atTheRightTime(call, dependency.name, given, () =>
    open(call, dependency.name, given, rest, beforeTeardown),
  )
}

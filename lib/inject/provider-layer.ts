// The layer of a `provider`, whose value no caller can pass, and that of a guard.

import { DecorationError } from '../errors.js'
import { copyOf } from '../runner/arguments.js'
import { HookCall } from '../runner/call.js'
import type { Layer, LayerKind, Emitter, EmittedValue } from '../runner/layer.js'
import { read } from '../signature/place.js'
import { ASYNC } from '../values.js'
import { currentScope } from './async-scope.js'
import { transitiveDependencies } from './definition.js'
import { emitGiven, emitRunWith, PROVIDING, runWith } from './layer.js'
import type { Dependency, InjectCall, ProviderLayerData, Resolved } from './model.js'
import { emitIsValue } from './open.js'
import { Resolver } from './resolver.js'
import { assertOneValue } from './stacking.js'

/** A larger graph is left to the link, since a very long function is not optimized. */
const MOST_EMITTED = 12

export const PROVIDER: LayerKind<ProviderLayerData> = {
  traits: PROVIDING,
  answers: true,
  checkInner: assertOneValue,

  link(layer, next) {
    const { data, subject } = layer
    const { slot, dependency, untilDone } = data
    const joinAtOnce =
      slot && subject.tag === ASYNC && !untilDone && dependency.definition.transaction?.joinAtOnce
    return function inject(self, args, resolved) {
      const call = new HookCall(layer, next, self, copyOf(args))
      if (slot && read(slot, args) !== undefined && !isFilled(slot.name, resolved))
        throw givenByCaller(call)
      const joined = joinAtOnce && !resolved && !data.isBehindWrapper && joinAtOnce(call)
      return joined || new Resolver(call, resolved).run(resolved)
    }
  },

  emit(layer, emitter) {
    const { data } = layer
    const { source, byLink } = emitter
    const given = emitGiven(data.slot, emitter)
    const all = [...transitiveDependencies([data.dependency]).values()].map((one) => one.definition)
    const isSimple = all.every(
      ({ lifetime, waits, input }) => lifetime === 'call' && !waits && input === undefined,
    )
    if (!given || !isSimple || data.sharedInputs || all.length > MOST_EMITTED) return byLink()

    const unusual = [
      `${given} !== undefined`,
      `${source.value(data)}.isBehindWrapper`,
      ...all.map((definition) => `${source.value(definition)}.overrides`),
      source.call(isScopeInvolved),
    ]
    return `if (${unusual.join('||')}) { ${byLink()} } else { ${emitResolver(layer, emitter)} }`
  },
}

/** Whether a layer outside has filled a name, which it can only have done with the same provider. */
function isFilled(name: string, resolved: Resolved | undefined): boolean {
  while (resolved && resolved.filled !== name) resolved = resolved.earlier
  return resolved !== undefined
}

/** An argument may be a client's data, in which a key `user` must not skip a check. */
function givenByCaller({ layer, who }: InjectCall): DecorationError {
  const { name } = layer.data.dependency
  return new DecorationError(
    'BAD_ARGUMENT',
    `${who}: "${name}" comes from a made provider, and no caller may give it; to replace it, use override(provider, replacement, fn)`,
  )
}

/** Whether the call has overrides of its own, or is made by a factory that records what it uses. */
function isScopeInvolved(): boolean {
  const { environment, builds } = currentScope()
  return environment.overrides.length > 0 || builds.length > 0
}

/** The generated form of `Resolver`, for as long as each factory returns just a value. */
function emitResolver(layer: Layer<ProviderLayerData>, emitter: Emitter): string {
  const { source, newCall } = emitter
  const call = source.variable()
  const label = source.variable()
  let { resolved } = emitter
  let statements = `const ${call} = ${newCall};`

  function add({ definition: { provider } }: Dependency, fields: string): string {
    const variable = source.variable()
    statements += `const ${variable} = { provider: ${source.value(provider)}, earlier: ${resolved?.value}, ${fields} };`
    resolved = { provider, value: variable, earlier: resolved }
    return variable
  }

  /** Returns the variable that holds a dependency's `Resolved`. */
  function emit(dependency: Dependency): string {
    const { provider, dependencies, factory, takesDependencies } = dependency.definition
    const earlier = variableFor(provider, resolved)
    if (earlier) return earlier
    const values = dependencies.map((one) => `[${source.value(one.name)}]: ${emit(one)}.value`)
    const resumed = source.call(resume, call, source.value(dependency), 'r', `${resolved?.value}`)
    statements += `
      r = ${source.call(factory, ...(takesDependencies ? [`{ ${values.join()} }`] : []), call)};
      if (!(${emitIsValue(source)}) || r instanceof Error || ${call}.answered) { r = ${resumed}; break ${label} }`
    return add(dependency, 'value: r')
  }

  const { dependency, slot } = layer.data
  const own = emit(dependency)
  const filled = add(dependency, `value: ${own}.value, filled: ${source.value(slot?.name)}`)
  return `${label}: {
    ${statements}
    r = ${filled}.value;
    ${emitRunWith(slot, emitter, call, resolved)}
    else r = ${source.call(runWith, call, 'r', filled)};
  }`
}

function variableFor(provider: object, resolved: EmittedValue): string | undefined {
  return resolved?.provider === provider
    ? resolved.value
    : resolved && variableFor(provider, resolved.earlier)
}

function resume(
  call: InjectCall,
  dependency: Dependency,
  given: unknown,
  earlier?: Resolved,
): unknown {
  return new Resolver(call, earlier).resume(dependency, given, earlier)
}

// The side of a layer that belongs to a function which was called with a `CallContext`.

import { after } from '../pending.js'
import type { Layer } from '../runner/layer.js'
import { isPlainObject } from '../values.js'
import { currentScope } from './async-scope.js'
import { effective } from './build.js'
import { transitiveDependencies } from './definition.js'
import type {
  CallContext,
  Dependency,
  Environment,
  InjectCall,
  ProviderLayerData,
  Override,
  ProviderDefinition,
  Resolved,
  Rest,
} from './model.js'
import { registry } from './registry.js'

/** The layers of `inject` and `guard` among some layers. */
export function providerLayers(layers: readonly Layer[]): Layer<ProviderLayerData>[] {
  return layers.filter(
    (layer): layer is Layer<ProviderLayerData> => layer.step.traits.provides === true,
  )
}

/** All that some layers resolve under some overrides. */
export function resolvedBy(
  dependencies: readonly Dependency[],
  overrides: readonly Override[],
): Dependency[] {
  const inEffect = (some: readonly Dependency[]): Dependency[] =>
    some.map((one) => effective(one, overrides))
  const next = ({ definition }: Dependency): Dependency[] => inEffect(definition.dependencies)
  return [...transitiveDependencies(inEffect(dependencies), next).values()]
}

/** The first of a call's values, which brings the environment to the layers inside. */
export function entryOf(environment: Environment): Resolved {
  return { provider: registry, value: environment, earlier: undefined }
}

/** The environment of the context that a layer belongs to, if there is one. */
export function ownEnvironment(
  call: InjectCall,
  resolved: Resolved | undefined,
): Environment | undefined {
  while (resolved?.earlier) resolved = resolved.earlier
  const own =
    resolved?.provider === registry ? (resolved.value as Environment) : behindWrapper(call)
  if (!own) return undefined

  // A hook outside this layer may have opened an override for the rest of the call.
  const { environment } = currentScope()
  if (environment.context === own.context) return environment
  if (environment.context || environment.overrides.length === 0) return own
  const { overrides } = environment
  return { ...own, overrides, withFakes: [...overrides, ...own.withFakes] }
}

/**
 * A plain wrapper passes on nothing but arguments, which it may replace. If it is a queue, it may
 * also run them in another call's async context. So the arguments are asked first.
 */
function behindWrapper({ layer, args: [values] }: InjectCall): Environment | undefined {
  if (!layer.data.isBehindWrapper) return undefined
  const marked = isPlainObject(values) ? Object.values(values) : []
  const candidates = marked.map((value) => registry.environments.get(value))
  return [...candidates, currentScope().environment].find((one) => one?.layers?.has(layer))
}

/** The rest of a call inside a teardown, which must not commit what the context takes for a failure. */
export function withResultCheck(
  { layer }: InjectCall,
  context: CallContext | undefined,
  definition: ProviderDefinition,
  rest: Rest,
): Rest {
  if (!context) return rest
  const isTransaction = definition.transaction !== undefined
  return (value) => {
    context.beforeAttempt(layer, definition, isTransaction)
    return after(rest(value), (result) => context.beforeTeardown(result, layer, isTransaction))
  }
}

// All that is decided once for an endpoint, and again when its providers change.

import { deferred, layerLabel, signatureOf, type AnyFunction } from '../../index.js'
import { planProviders, type Providers } from '../../inject/context.js'
import { declaredIn, RESERVED, type Declared } from '../request/declared.js'
import { planReading, type Read } from '../request/read.js'
import { requirementOf } from '../request/requirements.js'
import type { InputPlan, Rules } from '../request/types.js'
import { warnerFor } from '../values/warn.js'
import type { EndpointConfig } from './config.js'
import { requestLabel } from './label.js'
import { planResults, type Results } from './returns.js'

/** The plan of one endpoint. */
export interface Plan {
  /** The name of its function. */
  readonly name: string
  /** Begins the message of an error. */
  readonly who: string
  readonly config: EndpointConfig
  readonly parts: readonly Declared[]
  readonly results: Results
  /** Returns the rest of the plan, as it is under the overrides of this moment. */
  readonly requestPlan: () => RequestPlan
}

/** The part of a plan that depends on the providers. */
export interface RequestPlan {
  readonly providers: Providers
  /** Set where a provider reads the request. */
  readonly inputs: InputPlan | undefined
  readonly read: Read
}

/** Plans the calls of a function. It throws if one of its steps supplies a declared name too. */
export function planFor(fn: AnyFunction, config: EndpointConfig): Plan {
  const { name } = fn
  const who = layerLabel('endpoint', name)
  const { body, limits, errors, nearMisses = 'refuse' } = config
  const badInput = errors === 'throw' ? undefined : errors?.badInput
  const parts = declaredIn('endpoint', config)
  const supplies = [...parts.flatMap((part) => part.names), ...RESERVED]
  // This layer runs no hook. It claims the names, so that no step may supply one too.
  const steps = deferred((target) => target, { name: 'endpoint', supplies })(fn)
  const warn = warnerFor(who)
  const warnerOn: Rules['warnerOn'] = (raw) => (message, topic) =>
    warn(message, topic, requestLabel('endpoint', name, raw))

  const requestPlan = planProviders(steps, (providers): RequestPlan => {
    const taken = [
      ...supplies,
      ...suppliedBySteps(fn),
      ...providers.injected.map((one) => one.name),
    ]
    const rules: Rules = { who, warnerOn, nearMisses, limits, badInput, body, parts, taken }
    const [first] = providers.inputs
    const inputs = first && requirementOf(first)!.planInputs(providers.inputs, rules)
    return { providers, inputs, read: planReading(rules, inputs) }
  })
  return { name, who, config, parts, results: planResults(who, config), requestPlan }
}

function suppliedBySteps(fn: AnyFunction): string[] {
  const keys = signatureOf(fn)?.[0]?.keys ?? []
  return keys.filter(({ suppliedBy }) => suppliedBy).map(({ name }) => name)
}

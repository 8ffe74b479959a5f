// All that is decided once for an endpoint, and again when the providers beneath it change.

import { deferred, layerLabel, signatureOf, type AnyFunction } from '../../index.js'
import { planning, type Beneath } from '../../inject/beneath.js'
import { warnerFor } from '../values/warn.js'
import { askedBy, type Asked } from './asks.js'
import type { EndpointConfig } from './config.js'
import { declaredIn, RESERVED, type Declared } from './declared.js'
import { readerFor, type Read } from './read.js'
import type { Rules } from './readers.js'
import { resultsOf, type Results } from './returns.js'
import { signInFor, type SignIn } from './sign-in.js'

/** The plan of one endpoint. */
export interface Plan {
  /** Begins the message of an error. */
  readonly who: string
  readonly config: EndpointConfig
  readonly parts: readonly Declared[]
  /** What is beneath the endpoint. */
  readonly run: AnyFunction
  readonly results: Results
  readonly intakeNow: () => Intake
}

/** The share of a plan that depends on the providers. */
export interface Intake extends Beneath {
  readonly asked: readonly Asked[]
  readonly signIn: SignIn | undefined
  readonly read: Read
}

/** Plans the calls of a function. It throws if a layer beneath supplies one of the names too. */
export function planFor(fn: AnyFunction, config: EndpointConfig): Plan {
  const who = layerLabel('endpoint', fn.name)
  const { body, nearMisses = 'refuse' } = config
  const parts = declaredIn('endpoint', config)
  const names = parts.flatMap((part) => part.names)
  const supplies = [...names, ...RESERVED]
  // This layer runs no hook. It claims the names, so that none beneath may supply one too.
  const run = deferred((target) => target, { name: 'endpoint', supplies })(fn)
  const warn = warnerFor(who)

  const intakeNow = planning(fn, ({ injected, isFinal }): Intake => {
    const asked = askedBy(injected)
    const all = [...parts, ...asked.flatMap((one) => one.parts)]
    const taken = [...supplies, ...suppliedBeneath(fn), ...injected.map(({ name }) => name)]
    const rules: Rules = { who, nearMisses, warn, all, taken }
    const signIn = signInFor(fn.name, body ? [...names, 'body'] : names, injected, asked, rules)
    return { injected, isFinal, asked, signIn, read: readerFor(config, parts, asked, rules) }
  })
  return { who, config, parts, run, results: resultsOf(who, config), intakeNow }
}

function suppliedBeneath(fn: AnyFunction): string[] {
  const keys = signatureOf(fn)?.[0]?.keys ?? []
  return keys.filter(({ suppliedBy }) => suppliedBy).map(({ name }) => name)
}

// What the providers beneath an endpoint ask of its request.

import { needsInForce } from '../../inject/beneath.js'
import { inForce, reachedFrom, type Need } from '../../inject/recipe.js'
import type { Demands } from '../handlers/contract.js'
import type { Credential } from '../handlers/credential.js'
import type { EndpointConfig } from './config.js'
import { declaredIn, type Declared } from './declared.js'

/** What `fromRequest` reads. */
export interface RequestConfig extends Pick<
  EndpointConfig,
  'path' | 'query' | 'headers' | 'cookies'
> {
  /** Adds the key `bytes`: the body as it was sent, for checking a signature. */
  bytes?: boolean | undefined
}

/** One provider's wish. It may come from the other build, so the endpoint plans its reading. */
export interface Asks {
  /** No two providers have the same one. */
  readonly config: RequestConfig
  readonly credential?: Credential
}

/** A provider's value, or else what a direct call lacks, with any key by which to give it. */
export type Given = { readonly value: unknown } | { readonly lacks: string; readonly key?: string }

/** A wish with the parts that it declares. */
export interface Asked extends Asks {
  readonly parts: readonly Declared[]
}

/** The wishes of some providers, and of all that they need. One that is overridden has none. */
export function askedBy(injected: readonly Need[]): Asked[] {
  const reached = [...reachedFrom(injected.map(inForce), needsInForce).values()]
  const all = new Set(reached.flatMap(({ recipe }) => (recipe.asks as Asks | undefined) ?? []))
  return [...all].map((asks) => ({ ...asks, parts: declaredIn('fromRequest', asks.config) }))
}

/** The sum of some wishes. */
export function demandsOf(asked: readonly Asked[]): Demands {
  return {
    parts: asked.flatMap(({ credential, parts }) => (credential ? [] : parts)),
    credentials: asked.flatMap(({ credential }) => credential ?? []),
    bytes: asked.some(({ config }) => config.bytes),
  }
}

// What the providers of an endpoint require of its request.

import type { Dependency } from '../../inject/context.js'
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

/** What one provider requires. It may come from the other build, so the endpoint plans its reading. */
export interface Requirement {
  readonly config: RequestConfig
  readonly credential?: Credential
}

/** A requirement with its provider, and with the parts that it declares. */
export interface PlannedRequirement extends Requirement {
  readonly dependency: Dependency
  readonly parts: readonly Declared[]
}

/** A provider's value, or else what a direct call lacks, with any key by which to pass it. */
export type Input = { readonly value: unknown } | { readonly lacks: string; readonly key?: string }

export function requirementOf({ definition }: Dependency): Requirement | undefined {
  return definition.input as Requirement | undefined
}

export function planRequirement(dependency: Dependency): PlannedRequirement {
  const requirement = requirementOf(dependency)!
  return { dependency, parts: declaredIn('fromRequest', requirement.config), ...requirement }
}

/** The sum of some requirements. */
export function demandsOf(requirements: readonly PlannedRequirement[]): Demands {
  return {
    parts: requirements.flatMap(({ credential, parts }) => (credential ? [] : parts)),
    credentials: requirements.flatMap(({ credential }) => credential ?? []),
    bytes: requirements.some(({ config }) => config.bytes),
  }
}

// What a caller with a context knows of a function's providers.

import type { AnyFunction } from '../values.js'
import type { CallContext, Dependency } from './model.js'

/** Where one of a function's own provider layers stands. */
export interface LayerPosition {
  /** Whether its provider is a provider function. */
  readonly isPlain: boolean
  /** The name of a hook outside it that may replace its result. */
  readonly replacer: string | undefined
  /** Whether its teardown waits until a stream has been used up. */
  readonly untilDone: boolean
}

/** The providers of a function, under the overrides of one moment. */
export interface Providers {
  /** Each name that `inject` fills, outermost first. */
  readonly injected: readonly Dependency[]
  /** The providers whose values come from the context. */
  readonly inputs: readonly Dependency[]
  readonly layers: ReadonlyMap<object, LayerPosition>
  /** Calls the function. */
  run(context: CallContext, self: unknown, values: object, options: RunOptions): unknown
}

export type Fake = readonly [Dependency, value: unknown]

export interface RunOptions {
  /** An object among the values, by which the context is found where a plain wrapper keeps it. */
  readonly marker: object
  /** Whether the call serves a request of its own, and so shares nothing that another has supplied. */
  readonly isRequest: boolean
  /** Values in the place of providers, for this call. */
  readonly fakes?: readonly Fake[]
}

export type PlanProviders = <Plan>(
  fn: AnyFunction,
  planFor: (providers: Providers) => Plan,
) => () => Plan

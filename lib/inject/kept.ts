// How the values of providers are kept: for a call, for an outermost call, and for the app.

import type { Carried } from '../runner/layer.js'

/** A provider's value. */
export interface Made extends Carried {
  /** Whether it had to be waited for. A call that shares it then gives a promise too. */
  readonly waited?: boolean
  /** The name that a layer has filled with it. */
  readonly filled?: string
}

/** A value that is shared until its call is over. Each leads to those of the calls around it. */
export interface Shared {
  made: Made | undefined
  readonly outer: Shared | undefined
}

/** What is used of an `AsyncLocalStorage`. */
export interface Storage<Store = Shared> {
  getStore(): Store | undefined
  run<Result>(store: Store | undefined, job: () => Result): Result
  disable(): void
}

/** One app value, from the start of its making to the end of its teardown. */
export interface Life {
  readonly owner: Lives
  /** The values that it is made from. Under an override they differ, and so there is another life. */
  readonly needs: readonly Life[]
  readonly dependents: Set<Life>
  /** Holds `true` inside the provider, until the value is made. */
  readonly inside: Storage<true> | undefined
  made: Made | undefined
  readonly ready: Settleable<Made>
  /** The provider waits for this as it would for the rest of a call. */
  readonly released: Settleable<void>
  /** The provider's own end. */
  ended?: Promise<unknown>
  closing?: Promise<void>
}

/** The values of one provider, and which was the right one at some count of `known.changes`. */
export interface Lives {
  readonly all: Set<Life>
  current?: Life
  changes?: number
}

export interface Settleable<Value> {
  readonly promise: Promise<Value>
  resolve(value: Value): void
  reject(error: unknown): void
}

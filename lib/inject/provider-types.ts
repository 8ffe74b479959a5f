// The types of `provider` and `override`.

import type { Call } from '../index.js'
import type { AnyWaits, AskedIn, Injected, Providers, Scope, ValueIn } from './types.js'

/** How long a made provider's value lives: for a call, for the outermost call, or for the app. */
export type Lifetime = 'call' | 'outermost' | 'app'

/**
 * A provider that `provider` has made. `Waiting` tells whether a call has to wait for its value, and
 * `Asked` are the values that it reads from a request.
 */
export interface MadeProvider<Value = unknown, Waiting extends boolean = boolean, Asked = unknown> {
  (this: 'name it in inject, or among the needs of a provider', call: Call): Scope<Value, Waiting>
  /** For the types alone. */
  readonly '~made': { readonly asked: Asked }
}

/** A made provider whose value lives for the app. */
export interface AppProvider<
  Value = unknown,
  Waiting extends boolean = boolean,
> extends MadeProvider<Value, Waiting> {
  /** Tears down the value, after the app values that were made from it. A later need makes it anew. */
  close(this: void): Promise<void>
}

type Provided<Returned, Waiting extends boolean, Life, Asked = unknown> = [Life] extends ['app']
  ? AppProvider<ValueIn<Returned>, Waiting>
  : MadeProvider<ValueIn<Returned>, Waiting, Asked>

export interface MakeProvider {
  <Returned, Life extends Lifetime = 'call'>(
    make: (call: Call) => Returned,
    config?: { lifetime?: Life | undefined },
  ): Provided<Returned, AnyWaits<{}, Returned>, Life>
  <Needs extends Providers, Returned, Life extends Lifetime = 'call'>(
    needs: Needs,
    make: (values: Injected<Needs>, call: Call) => Returned,
    config?: { lifetime?: Life | undefined },
  ): Provided<Returned, AnyWaits<Needs, Returned>, Life, AskedIn<Needs, '~made'>>
}

/** The forms in which a provider may give a value. It may wait only where the real one does. */
type Giving<Value, Waiting> =
  | Value
  | Generator<Value, unknown, any>
  | Scope<Value, false>
  | (true extends Waiting
      ? | PromiseLike<Value | Scope<Value>>
        | Generator<PromiseLike<Value>, unknown, any>
        | AsyncGenerator<Value, unknown, any>
        | Scope<Value>
      : never)

/** Ends an override. It may be called twice, and works with `using`. */
export type Undo = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? (() => void) & Record<Key, () => void>
  : () => void

export type Override = <Value, Waiting extends boolean>(
  made: MadeProvider<Value, Waiting>,
  replacement: NoInfer<(call: Call) => Giving<Value, Waiting>>,
) => Undo

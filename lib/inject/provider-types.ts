// The types of `provider`, `transaction` and `override`.

import type { Call } from '../index.js'
import type { Lifetime } from './model.js'
import type { AnyWaits, AskedIn, Injected, Providers, Scope, ValueIn } from './types.js'

/**
 * What `provider` returns. `Waiting` tells whether a call has to await its value, and `Asked` are
 * the values that it reads from a request.
 */
export interface MadeProvider<Value = unknown, Waiting extends boolean = boolean, Asked = unknown> {
  (
    this: 'name it in inject, or among the dependencies of a provider',
    call: Call,
  ): Scope<Value, Waiting>
  /** For the types alone. */
  readonly '~made': { readonly asked: Asked }
}

/** The provider of a singleton. */
export interface AppProvider<
  Value = unknown,
  Waiting extends boolean = boolean,
> extends MadeProvider<Value, Waiting> {
  /** Tears down the value, after the singletons that depend on it. A later call builds a new one. */
  close(this: void): Promise<void>
}

type Provided<Returned, Waiting extends boolean, Life, Asked = unknown> = [Life] extends ['app']
  ? AppProvider<ValueIn<Returned>, Waiting>
  : MadeProvider<ValueIn<Returned>, Waiting, Asked>

interface ProviderOptions<Life> {
  /** How long the value lives. The default is `'call'`. */
  lifetime?: Life | undefined
  /** Makes `close()` wait until no call holds the value. It needs the lifetime `'app'`. */
  drain?: ('app' extends Life ? boolean : false) | undefined
}

export interface DefineProvider {
  <Returned, Life extends Lifetime = 'call'>(
    factory: (call: Call) => Returned,
    options?: ProviderOptions<Life>,
  ): Provided<Returned, AnyWaits<{}, Returned>, Life>
  <Dependencies extends Providers, Returned, Life extends Lifetime = 'call'>(
    dependencies: Dependencies,
    factory: (values: Injected<Dependencies>, call: Call) => Returned,
    options?: ProviderOptions<Life>,
  ): Provided<Returned, AnyWaits<Dependencies, Returned>, Life, AskedIn<Dependencies, '~made'>>
}

/** What `transaction` returns: a provider that joins the open transaction, or begins one. */
export interface TransactionProvider<
  Value = unknown,
  Waiting extends boolean = boolean,
  Asked = unknown,
> extends MadeProvider<Value, Waiting, Asked> {
  /** A savepoint in the open transaction, or else a new transaction. It needs `savepoint`. */
  readonly nested: MadeProvider<Value, Waiting, Asked>
  /** Always a transaction of its own. */
  readonly requiresNew: MadeProvider<Value, Waiting, Asked>
  /** Joins the open transaction. It is an error if there is none. */
  readonly mandatory: MadeProvider<Value, Waiting, Asked>
  /** Runs a function outside the open transaction, and returns its result. */
  suspend<Result>(this: void, fn: () => Result): Result
  /** Runs a job after the outermost commit, or at once if no transaction is open. */
  afterCommit(this: void, job: () => unknown): void
}

/** A value that has a teardown, in which to commit or roll back. */
type Opened<Value> =
  | Scope<Value>
  | PromiseLike<Scope<Value>>
  | Generator<Value | PromiseLike<Value>, unknown, any>
  | AsyncGenerator<Value, unknown, any>

export interface TransactionOptions<Value = any, Again = unknown> {
  /** Opens a savepoint in a transaction. Like the factory, it returns a `scoped` or is a generator. */
  savepoint?(this: void, value: Value): Opened<Value>
  /** Whether to run the whole transaction again after a failure. `attempt` counts from 1. */
  retry?: ((error: any, attempt: number) => Again) | undefined
  /** Whether a thrown value is control flow, after which the transaction still commits. */
  commitOn?: ((error: any) => boolean) | undefined
}

type Decision = boolean | undefined | PromiseLike<boolean | undefined>

export interface DefineTransaction {
  <Returned, Again extends Decision = boolean>(
    factory: (call: Call) => Returned,
    options?: TransactionOptions<NoInfer<ValueIn<Returned>>, Again>,
  ): TransactionProvider<ValueIn<Returned>, AnyWaits<{}, Returned | Again>>
  <Dependencies extends Providers, Returned, Again extends Decision = boolean>(
    dependencies: Dependencies,
    factory: (values: Injected<Dependencies>, call: Call) => Returned,
    options?: TransactionOptions<NoInfer<ValueIn<Returned>>, Again>,
  ): TransactionProvider<
    ValueIn<Returned>,
    AnyWaits<Dependencies, Returned | Again>,
    AskedIn<Dependencies, '~made'>
  >
}

/** The ways in which a replacement may hand over a value. It may be async only if the real one is. */
type Replacement<Value, Waiting> = (
  call: Call,
) =>
  | Value
  | Generator<Value, unknown, any>
  | Scope<Value, false>
  | (true extends Waiting ? PromiseLike<Value | Scope<Value>> | Opened<Value> : never)

/** The key of `Symbol.dispose` or `Symbol.asyncDispose`, where the program's `lib` has them. */
type SymbolOf<Name extends string> =
  SymbolConstructor extends Record<Name, infer Key extends symbol> ? Key : never

/** Ends an override, and returns a promise of its teardown. It works with `using` and `await using`. */
export type Undo = (() => Promise<void>) &
  Record<SymbolOf<'dispose'>, () => void> &
  Record<SymbolOf<'asyncDispose'>, () => Promise<void>>

export interface OverrideProvider {
  <Value, Waiting extends boolean, Result>(
    provider: MadeProvider<Value, Waiting>,
    replacement: NoInfer<Replacement<Value, Waiting>>,
    fn: () => Result,
  ): Result
  <Value, Waiting extends boolean>(
    provider: MadeProvider<Value, Waiting>,
    replacement: NoInfer<Replacement<Value, Waiting>>,
  ): Undo
}

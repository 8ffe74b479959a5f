// The records that the files of this folder share. They refer to each other, so they stand together.

import type { ResolvedValue, Layer, LayerCall } from '../runner/layer.js'
import type { Slot } from '../signature/place.js'
import type { AnyFunction } from '../values.js'

/** How long a provider's value lives: for a call, for the outermost call, or as a singleton. */
export type Lifetime = 'call' | 'outermost' | 'app'

/** What is known of a provider: its dependencies, its factory and the lifetime of its value. */
export interface ProviderDefinition {
  /** The key of its value: the provider itself. */
  readonly provider: object
  /** Set for a provider function, which `provider` has not wrapped. */
  readonly isPlain: boolean
  readonly lifetime: Lifetime
  readonly dependencies: readonly Dependency[]
  readonly factory: AnyFunction
  /** Whether the factory gets the values of the dependencies before the call. */
  readonly takesDependencies: boolean
  /** Whether it, or one of its dependencies, is written with `async`. */
  readonly waits: boolean
  /** Whether it, or one of its dependencies, has the lifetime `'outermost'`. */
  readonly leadsToOutermost: boolean
  readonly drain: boolean
  /** Set where the value comes from a `CallContext`. It tells that context what to supply. */
  readonly input: unknown
  readonly transaction: TransactionDefinition | undefined
  /** The overrides for the whole process. The first is in effect. */
  overrides: readonly Override[] | undefined
  /** Set on a replacement that exists only for one override. */
  owner: Override | undefined
  singletons: Singletons | undefined
}

/** A provider under the name by which it is asked for. */
export interface Dependency {
  readonly name: string
  readonly definition: ProviderDefinition
}

/** What a provider of `transaction` adds to a definition. */
export interface TransactionDefinition {
  /** Set on `.nested`, `.requiresNew` and `.mandatory`: the transaction that they belong to. */
  readonly of?: Dependency
  /** Whether it always begins a transaction, and so shares nothing with the open one. */
  readonly isSeparate?: boolean
  /** Why it cannot be injected, if it cannot. */
  readonly unusable?: string | undefined
  /** A faster `join` for the first layer of an async function, or nothing where that will not do. */
  readonly joinAtOnce?: (call: InjectCall) => Promise<unknown> | undefined
  /** Runs the rest of a call in the open transaction, or begins one. */
  join(resolution: Resolution, dependency: Dependency, rest: Next, begin: Begin): unknown
}

/** Resolves the dependencies of a provider, and then hands them to `start`. */
export type Begin = (
  dependency: Dependency,
  start: (from: readonly Resolved[], rest: Next) => unknown,
) => unknown

/** A provider's value in one call. */
export interface Resolved extends ResolvedValue {
  /** Whether it had to be awaited. A call that shares it then returns a promise too. */
  readonly waited?: boolean | undefined
  /** What it was built from, if it may be shared or be part of a shared value. */
  readonly build?: Build | undefined
  /** Set on the value of a transaction. */
  readonly transaction?: Shared | undefined
  /** Set on an entry that voids the earlier values of its provider. */
  readonly isVoid?: true
  /** The name that a layer has filled with it. */
  readonly filled?: string | undefined
  /** That layer, if it returns a promise because of this value. */
  readonly promisedBy?: Layer | undefined
  /** The overrides under which that layer ran. */
  readonly overrides?: readonly Override[]
}

/** Continues a call with a value, which may also stand for a second provider. */
export type Next = (resolved: Resolved, alias?: object) => unknown

/** One layer of one call, while it resolves its providers. */
export interface Resolution {
  readonly call: InjectCall
  /** Set where the layer belongs to the function that the context's owner has called. */
  readonly context: CallContext | undefined
  readonly environment: Environment
  /** Whether the layer returns a promise in any case. */
  readonly isAsync: boolean
}

/** What the layer of one injected name, or of a guard, keeps. */
export interface ProviderLayerData {
  /** Where the value goes among the arguments. A guard has no slot. */
  readonly slot: Slot | undefined
  readonly dependency: Dependency
  /** Set for a provider function that a provider inside the layer depends on. */
  readonly isNeededInside: boolean
  /** The providers that an `'outermost'` value of this layer, or of one inside, is built from. */
  readonly sharedInputs: ReadonlySet<object> | undefined
  /** Whether its teardown waits until the result has been used up. */
  readonly untilDone: boolean
  /** The tag of a generator function on which it starts at the first `next()`. */
  readonly startsLazily: unknown
  /** Set once a plain wrapper is known to stand between this layer and a context's owner. */
  isBehindWrapper: boolean
}

export type InjectCall = LayerCall<ProviderLayerData>

/** Runs the rest of a call with a provider's value, and returns the result. */
export type Rest = (value: any) => unknown

/** One provider in the place of another. */
export interface Override {
  /** The key of the provider that is replaced. */
  readonly provider: object
  readonly replacement: ProviderDefinition
  /** Whether it holds for one call, and not for the whole process. */
  readonly isScoped: boolean
  /** Set on a fake that stands for a value from one request, and so for no other request. */
  readonly isOfRequest: boolean
  /** Closes each singleton that was built with it. */
  readonly closers: Set<() => unknown>
  hasEnded: boolean
  /** How many requests have begun in its async context after its end. */
  lateRequests: number
}

/** All that decides which shared values a call may reuse. */
export interface Environment {
  /** The overrides for one call, innermost first. */
  readonly overrides: readonly Override[]
  /** The same with a context's fakes, which reach its own layers and `'outermost'` values. */
  readonly withFakes: readonly Override[]
  /** The context that supplies inputs. */
  readonly context: CallContext | undefined
  /** The context's own layers. */
  readonly layers: ReadonlyMap<object, unknown> | undefined
  /** The identity of the request that is being served. */
  readonly request: object | undefined
}

/** One run of a factory, with all that it has used. */
export interface Build {
  readonly definition: ProviderDefinition
  environment: Environment
  /** The registry's count of changes at its start. */
  readonly changes: number
  /** Each provider that it has asked for, with the override that was in effect. */
  readonly used: Map<ProviderDefinition, Override | undefined>
  /** The builds of the values that it has got. */
  readonly from: Set<Build>
  /** Every override around it that it has used, at any depth. */
  readonly overrides: Set<Override>
  /** The transactions among its dependencies, at any depth. */
  readonly transactions: readonly Shared[]
  /** What else it belongs to: the request, or the one call whose arguments it has read. */
  boundTo: 'request' | 'context' | undefined
  phase: 'setup' | 'built' | 'ended'
  /** Set on the build of a singleton. */
  close: (() => unknown) | undefined
}

/** A value that the calls inside one call share. */
export interface Shared {
  readonly definition: ProviderDefinition
  readonly build: Build
  /** `undefined` once its call is over. */
  resolved: Resolved | undefined
  /** Set on a transaction while a sync function runs inside the callback of a sync driver. */
  readonly isRunningSync?: boolean
}

/** What a call finds in its async context. */
export interface AsyncScope {
  environment: Environment
  /** Innermost first. A transaction stays after its end, so that a late call learns the outcome. */
  readonly shared: readonly Shared[]
  /** The factories or teardowns that the call is made from, innermost first. */
  readonly builds: readonly Build[]
  /** The singleton whose factory or teardown that is. */
  readonly singleton: Singleton | undefined
  /** The innermost call that has joined a transaction. */
  readonly joined: JoinedCall | undefined
  /** Set while a scoped provider has not yet called `use`, and tells its context from another call's. */
  readonly opener: object | undefined
}

/** A call that has joined a transaction. */
export interface JoinedCall {
  readonly transaction: Shared
  readonly outer: JoinedCall | undefined
  /** The function that has joined. */
  readonly fn: object
  hasSettled: boolean
  /** An error that a savepoint or a transaction of the same call has rolled back for. */
  contained: { readonly error: unknown } | undefined
}

/** One value of a singleton provider, from the start of its factory to the end of its teardown. */
export interface Singleton {
  readonly build: Build
  readonly dependencies: Set<Singleton>
  readonly dependents: Set<Singleton>
  /** The singletons whose factories its own is waiting for. */
  readonly waitsFor: Set<Singleton>
  /** The singleton from whose factory or teardown it was started. */
  startedBy: Singleton | undefined
  /** While it is `'closing'`, only the teardowns of its dependents still get it. */
  state: 'open' | 'closing' | 'teardown'
  /** Whether calls are counted, so that `close()` can wait for them. */
  isCounted: boolean
  holders: number
  /** How many of them have returned a stream that is still open. */
  streams: number
  idle: Deferred<void> | undefined
  resolved: Resolved | undefined
  readonly ready: Deferred<void>
  tearDown: (() => unknown) | undefined
  closed: Deferred<void> | undefined
}

/** The values of one provider, and the one for calls without overrides at some count of changes. */
export interface Singletons {
  readonly all: Set<Singleton>
  current?: Singleton
  changes?: number
}

export interface Deferred<Value> {
  readonly promise: Promise<Value>
  resolve(value: Value): void
  reject(error: unknown): void
}

/** What the caller of a function offers to that function's own providers, for one call. */
export interface CallContext {
  /** Set where the call must fail before it reaches the function. */
  readonly halt: Halt | undefined
  /** Called when a provider with a teardown has its value. A second time in one layer is a retry. */
  beforeAttempt(layer: object, provider: object, isTransaction: boolean): void
  /** Gets the result before each teardown, and returns it. It throws to make the call a failure. */
  beforeTeardown(result: unknown, layer: object, isTransaction: boolean): unknown
  /** Whether a result that has passed `beforeTeardown` may be committed. */
  hasSucceeded(): boolean
}

/** How far a call runs that is bound to fail. */
export interface Halt {
  readonly error: unknown
  /** Whether the providers that depend on an input must run before the call fails. */
  mustRun(input: unknown): boolean
  /** Whether a value is an input that no factory may get. */
  isInvalid(value: unknown): boolean
  /** Called with the arguments of each layer, before that layer reads them. */
  beforeLayer(args: readonly unknown[]): void
}

import type {
  AnyFunction,
  Decorator,
  Effect,
  MethodSelector,
  ResultEffect,
  Unchanged,
} from '../index.js'

/** The intercepted call, as a partial. Changes to `args` and `keywords` count. */
export interface PFunc {
  /** Runs the call. It appends arguments, and merges a trailing plain object into the keywords. */
  (...more: unknown[]): any
  /** The function below this decorator, with whatever decorators it has. */
  readonly func: AnyFunction
  /** The positional arguments. */
  args: any[]
  /** A copy of the trailing plain object, or else an empty object. */
  keywords: Record<string, any>
}

export interface DekConfig {
  /** Makes the hook `(func, ...params) => wrapped`, which runs once at decoration time. */
  defer?: boolean | undefined
  /** On a class, which methods to decorate. */
  methods?: MethodSelector | undefined
}

type Prefixes<Params extends unknown[]> = number extends Params['length']
  ? Params
  : Params extends [...infer Leading, unknown]
    ? Params | Prefixes<Leading>
    : Params

/**
 * A hook's params by position, or any leading ones and then keywords, whose names are not checked.
 */
type DekParams<Params extends unknown[]> =
  | Partial<Params>
  | [...Prefixes<Required<Params>>, keywords: Record<string, unknown>]

type SimpleHook = (pfunc: PFunc, ...params: never[]) => unknown
type DeferredHook = (
  func: AnyFunction,
  ...params: never[]
) => AnyFunction | (new (...args: any[]) => unknown)

type ParamsOf<Hook> = Hook extends (first: any, ...params: infer Params) => unknown
  ? DekParams<Params>
  : never

type EffectOf<Fn> = Fn extends (...args: any[]) => infer Returned
  ? unknown extends Returned
    ? Unchanged
    : ResultEffect<unknown, Returned>
  : Unchanged

type DecoratorOf<Hook, E> = E extends Effect ? Decorator<ParamsOf<Hook>, E> : never
type Simple<Hook extends SimpleHook> = DecoratorOf<Hook, EffectOf<Hook>>
type Deferred<Hook extends DeferredHook> = DecoratorOf<Hook, EffectOf<ReturnType<Hook>>>

type SimpleConfig = DekConfig & { defer?: false | undefined }
type DeferredConfig = DekConfig & { defer: true }

export interface Dek {
  <Hook extends DeferredHook>(hook: Hook, config: DeferredConfig): Deferred<Hook>
  <Hook extends SimpleHook>(hook: Hook, config?: SimpleConfig): Simple<Hook>
  (config: DeferredConfig): <Hook extends DeferredHook>(hook: Hook) => Deferred<Hook>
  (config?: SimpleConfig): <Hook extends SimpleHook>(hook: Hook) => Simple<Hook>
}

export interface Dek2 {
  <Hook extends DeferredHook>(hook: Hook, config?: Omit<DekConfig, 'defer'>): Deferred<Hook>
  (config?: Omit<DekConfig, 'defer'>): <Hook extends DeferredHook>(hook: Hook) => Deferred<Hook>
}

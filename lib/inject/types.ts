import type {
  Applied,
  Call,
  Effect,
  Gives,
  MethodOptions,
  MethodSelector,
  PreEffect,
  Unchanged,
} from '../index.js'
import type { IsSame, OptionalKeys, Retyped } from '../registry/supplies.js'

/** Returns the value to inject: as it is, as a promise, or as the one `yield` of a generator. */
export type Provider = (call: Call) => unknown

/** Providers, by the name that each fills. */
export type Providers = Record<string, Provider>

/** The second param of `inject`. */
export interface InjectConfig {
  /**
   * Makes teardown wait until a generator, stream or `Response` that is returned has been used up.
   */
  untilDone?: boolean | undefined
}

/** Runs the rest of the call with a value, and returns the function's result. */
export type Use<Value = unknown> = (value: Value) => any

/**
 * What a scoped provider returns: a value for the time of a callback, which may have to be
 * awaited.
 */
export interface Scope<Value, Waiting extends boolean = boolean> {
  readonly '~scope': [Value, Waiting]
}

/** It is a scope too, so that another provider may give it. */
type ScopedProvider<Value, Waiting extends boolean> = ((call: Call) => Scope<Value, Waiting>) &
  Scope<Value, Waiting>

export interface Scoped {
  <Value = any>(
    provider: (use: Use<Value>, call: Call) => PromiseLike<unknown>,
  ): ScopedProvider<Value, true>
  <Value = any>(provider: (use: Use<Value>, call: Call) => unknown): ScopedProvider<Value, false>
}

/** The value in what a provider gives. */
export type ValueIn<Returned> = unknown extends Returned
  ? Returned
  : Returned extends
        | Scope<infer Value>
        | Generator<infer Value, any, any>
        | AsyncGenerator<infer Value, any, any>
    ? Awaited<Value>
    : Returned extends PromiseLike<Scope<infer Value>>
      ? unknown extends Awaited<Returned>
        ? Awaited<Returned>
        : Value
      : Awaited<Returned>

/** The values that providers give, by name. */
export type Injected<Given extends Providers> = {
  [Name in keyof Given]: ValueIn<ReturnType<Given[Name]>>
}

type Waits<Returned> = unknown extends Returned
  ? never
  : Returned extends PromiseLike<unknown> | Scope<unknown, true> | AsyncGenerator<unknown, any, any>
    ? true
    : Returned extends Generator<infer Value, any, any>
      ? Waits<Value>
      : never

/** Whether any of some providers has to be waited for, or one more that gives `Returned`. */
export type AnyWaits<Given extends Providers, Returned = never> = [
  { [Name in keyof Given]: Waits<ReturnType<Given[Name]>> }[keyof Given] | Waits<Returned>,
] extends [never]
  ? false
  : true

/** The effect of `inject`: a promise, if a provider has to be waited for. */
export type InjectEffect<Given extends Providers> =
  AnyWaits<Given> extends true ? PreEffect<never, true> : Unchanged

/** The type of a key that a `provider` fills. No caller has such a value to give. */
export interface Withheld<Value, Asked = unknown> {
  readonly '~use override to fake it': { readonly value: Value; readonly asked: Asked }
}

/** All that the members of an object ask of a request. Each tells of that under its key `Mark`. */
export type AskedIn<Members, Mark extends string> = {
  [Name in keyof Members]-?: (asked: AskedBy<NonNullable<Members[Name]>, Mark>) => void
}[keyof Members] extends (asked: infer All) => void
  ? All
  : unknown

type AskedBy<Member, Mark extends string> = unknown extends Member
  ? unknown
  : [Member] extends [Record<Mark, { asked: infer Asked }>]
    ? Asked
    : unknown

type WithheldNames<Given> = {
  [Name in keyof Given]: Given[Name] extends { '~made': object } ? Name : never
}[keyof Given]

type WithheldIn<Last, Given> = [keyof Last & WithheldNames<Given>] extends [never]
  ? Last
  : {
      [Key in keyof Last]: Key extends WithheldNames<Given>
        ? IsWithheld<Last[Key]> extends true
          ? Last[Key]
          : Withheld<Last[Key], AskedBy<Given[Key], '~made'>>
        : Last[Key]
    }

type IsWithheld<Value> = unknown extends Value
  ? false
  : keyof Withheld<unknown> extends keyof NonNullable<Value>
    ? true
    : false

type LastIndex<Args> =
  Required<Args> extends [unknown, ...infer Others] ? `${Others['length']}` : never

/** A list of parameters in which the last one's keys that a `provider` fills are withheld. */
type Withholding<Args, Given> = [WithheldNames<Given>] extends [never]
  ? Args
  : {
      [Index in keyof Args]: Index extends LastIndex<Args>
        ? WithheldIn<NonNullable<Args[Index]>, Given> | Extract<Args[Index], undefined>
        : Args[Index]
    }

/** What an unannotated parameter is taken for. Keys that others fill are not known here. */
type Assumed<Given extends Providers> = Injected<Given> & Record<string, any>

/** A parameter before the last that was not annotated has no type of its own. */
type Unassumed<Args, Keys> = Args extends [...infer Others, infer Last]
  ? [
      ...{
        [Index in keyof Others]: IsSame<Others[Index], Keys> extends true ? any : Others[Index]
      },
      Last,
    ]
  : Args

/** A function under `inject`: its caller may leave out the injected keys of the last parameter. */
export type InjectedFunction<Target, Given extends Providers> = Target extends (
  ...args: infer Args
) => infer Result
  ? Retyped<
      Target,
      OptionalKeys<Withholding<Unassumed<Args, Assumed<Given>>, Given>, keyof Given>,
      Gives<InjectEffect<Given>, Result>
    >
  : Target

interface Injecting<Given extends Providers> extends Effect {
  gives: InjectedFunction<this['result'], Given>
}

/** The decorator that `inject` returns. */
export type Injector<Given extends Providers> = InjectorFunction<Given> &
  Applied<InjectEffect<Given>>

/** `@` would match this signature too, so a second argument sends it on to those of `Applied`. */
export interface InjectorFunction<Given extends Providers> {
  <Target extends ((...args: Assumed<Given>[]) => unknown) | Function>(
    target: Target,
    ...none: never[]
  ): NoInfer<InjectedFunction<Target, Given>>
  /** For the types alone. */
  readonly '~supplies': Injected<Given>
  /** For the types alone. */
  readonly '~function': Injecting<Given>
}

type Takes = <Given extends Providers>(providers: Given, config?: InjectConfig) => Injector<Given>

export type Inject = Takes & {
  with: Takes
  methods(selector: MethodSelector, options?: MethodOptions): Inject
}

/** What a check may return. `false` would look like a refusal and be none, so no value fits. */
type Nothing = void | PromiseLike<void>

export type Guard = <Dependencies extends Providers, Returned extends Nothing>(
  dependencies: Dependencies,
  check: (values: Injected<Dependencies>, call: Call) => Returned,
) => Applied<AnyWaits<Dependencies, Returned> extends true ? PreEffect<never, true> : Unchanged>

import type { Applied, Call, Gives, MethodSelector, PreEffect, Unchanged } from '../index.js'

/** Gives the value to inject: as it is, as a promise, or as the one `yield` of a generator. */
export type Provider = (call: Call) => unknown

/** Providers, by the name that each fills. */
export type Providers = Record<string, Provider>

type Made<Returned> = Returned extends
  | Generator<infer Value, any, any>
  | AsyncGenerator<infer Value, any, any>
  ? Awaited<Value>
  : Awaited<Returned>

/** The values that providers give, by name. */
export type Injected<Given extends Providers> = {
  [Name in keyof Given]: Made<ReturnType<Given[Name]>>
}

type Waits<Returned> = unknown extends Returned
  ? never
  : Returned extends PromiseLike<unknown> | AsyncGenerator<unknown, any, any>
    ? true
    : Returned extends Generator<infer Value, any, any>
      ? Waits<Value>
      : never

/** The effect of `inject`: a promise, if a provider has to be waited for. */
export type InjectEffect<Given extends Providers> = [
  { [Name in keyof Given]: Waits<ReturnType<Given[Name]>> }[keyof Given],
] extends [never]
  ? Unchanged
  : PreEffect<never, true>

/** What an unannotated parameter is taken for. Keys that others fill are not known here. */
type Assumed<Given extends Providers> = Injected<Given> & Record<string, any>

type Simplified<T> = { [Key in keyof T]: T[Key] } & {}

type WithOptional<Last, Names> = Simplified<
  { [Key in keyof Last as Key extends Names ? never : Key]: Last[Key] } & {
    [Key in keyof Last as Key extends Names ? Key : never]?: Last[Key] | undefined
  }
>

/** A parameter before the last that was not annotated has no type of its own. */
type Leading<Args, Given extends Providers> = {
  [Index in keyof Args]: [Args[Index], Assumed<Given>] extends [Assumed<Given>, Args[Index]]
    ? any
    : Args[Index]
}

type CallerArgs<Args, Given extends Providers> = Args extends [...infer Others, infer Last]
  ? [keyof Last & keyof Given] extends [never]
    ? Args
    : {} extends WithOptional<Last, keyof Given>
      ? [...Leading<Others, Given>, injected?: WithOptional<Last, keyof Given>]
      : [...Leading<Others, Given>, injected: WithOptional<Last, keyof Given>]
  : Args

/** A function under `inject`: the injected keys of its last parameter are optional. */
export type InjectedFunction<Target, Given extends Providers> = Target extends (
  this: infer This,
  ...args: infer Args
) => infer Result
  ? [Args, InjectEffect<Given>] extends [CallerArgs<Args, Given>, Unchanged]
    ? [CallerArgs<Args, Given>] extends [Args]
      ? Target
      : Callable<This, CallerArgs<Args, Given>, Result>
    : Callable<This, CallerArgs<Args, Given>, Gives<InjectEffect<Given>, Result>>
  : Target

type Callable<This, Args, Result> = Args extends unknown[]
  ? unknown extends This
    ? (...args: Args) => Result
    : (this: This, ...args: Args) => Result
  : never

/** The decorator that `inject` gives. */
export type Injector<Given extends Providers> = InjectorFunction<Given> &
  Applied<InjectEffect<Given>>

/** `@` would match this signature too, so a second argument sends it on to those of `Applied`. */
export interface InjectorFunction<Given extends Providers> {
  <Target extends ((...args: Assumed<Given>[]) => unknown) | Function>(
    target: Target,
    ...none: never[]
  ): NoInfer<InjectedFunction<Target, Given>>
}

type Takes = <Given extends Providers>(providers: Given) => Injector<Given>

export type Inject = Takes & { with: Takes; methods(selector: MethodSelector): Inject }

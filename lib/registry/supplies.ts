// The types of a pipeline whose steps fill arguments. Beside `'~effect'`, such a step may have:
//
// - `'~supplies'`: the keys that it fills, with their types;
// - `'~function'`: an effect on whole functions, from the one below it to the one that it returns;
// - `'~expects'`: the result that it wants. With this, no key comes from anywhere but the steps;
// - `'~request'`: set if the target's first parameter is a request, and so never holds the keys.

import type { Effect, Gives, Misfit, MisfitIn } from '../builders/effects.js'
import type { Decorated, Fitting, MethodOptions } from '../builders/forms.js'
import type { MethodSelector } from '../runner/layer.js'

type Simplified<T> = { [Key in keyof T]: T[Key] } & {}

type WithOptional<Last, Names> = Simplified<
  { [Key in keyof Last as Key extends Names ? never : Key]: Last[Key] } & {
    [Key in keyof Last as Key extends Names ? Key : never]?: Last[Key] | undefined
  }
>

/** A list of parameters in which the last one's keys of these names are optional. */
export type OptionalKeys<Args, Names> = Args extends [...infer Others, infer Last]
  ? [keyof Last & Names] extends [never]
    ? Args
    : {} extends WithOptional<Last, Names>
      ? [...Others, injected?: WithOptional<Last, Names>]
      : [...Others, injected: WithOptional<Last, Names>]
  : Args

export type IsSame<A, B> = [A, B] extends [B, A] ? true : false

/** A function with other parameters and another result: its very own type, if they are the same. */
export type Retyped<Fn, Args, Result> = Fn extends (
  this: infer This,
  ...args: infer Own
) => infer Returned
  ? [IsSame<Own, Args>, IsSame<Returned, Result>, HasAny<Own>] extends [true, true, HasAny<Args>]
    ? Fn
    : Args extends unknown[]
      ? unknown extends This
        ? (...args: Args) => Result
        : (this: This, ...args: Args) => Result
      : never
  : Fn

type HasAny<Args> = Args extends unknown[] ? (0 extends 1 & Args[number] ? true : false) : false

type WithArgs<Fn, Args> = Fn extends (...args: never) => infer Result
  ? Retyped<Fn, Args, Result>
  : Fn
type ArgsOf<Fn> = Fn extends (...args: infer Args) => unknown ? Args : never

type KeysOf<Step> = Step extends { readonly '~supplies': infer Keys }
  ? Keys
  : Step extends { readonly '~effect': { supplies: infer Keys } }
    ? Keys
    : unknown

type Gathered<Steps> = Steps extends readonly [infer Outermost, ...infer Inner]
  ? KeysOf<Outermost> & Gathered<Inner>
  : unknown

/** The steps that fill arguments, or change more of a function than its result. */
export type Reshaping<Step> = Extract<
  Step,
  { readonly '~function': Effect } | { readonly '~effect': { supplies: unknown } }
>

type ExpectedBy<Step> = Step extends { readonly '~expects': infer Result } ? [Result] : never

/** What the target's parameter is taken for, where it is not annotated. */
type Assumed<Steps extends readonly unknown[]> = [ExpectedBy<Steps[number]>] extends [never]
  ? Simplified<Gathered<Steps>> & Record<string, any>
  : Simplified<Gathered<Steps>>

/** The expected result keeps the target's literals narrow. The steps themselves check it. */
type Target<Steps extends readonly unknown[]> =
  | Function
  | ([ExpectedBy<Steps[number]>] extends [never]
      ? [keyof Gathered<Steps>] extends [never]
        ? never
        : TakingLast<Assumed<Steps>, LeadingFor<Steps[number]>>
      : (values: Assumed<Steps>) => Eventually<ExpectedBy<Steps[number]>[0]>)

type LeadingFor<Step> = [Extract<Step, { readonly '~request': true }>] extends [never] ? [] : [any]

/**
 * The keys are in the last required parameter, of up to eight. Nothing is assumed of a later one,
 * so that `page = 1` keeps the type of its default.
 */
type TakingLast<Keys, Leading extends unknown[]> = Leading['length'] extends 8
  ? never
  : TakingAfter<Leading, Keys> | TakingLast<Keys, [...Leading, any]>

/**
 * Types a function that requires exactly so many parameters. For one that requires more, no
 * signature here is long enough. For one that requires fewer both are, and the compiler then uses
 * neither, since only one is generic.
 */
interface TakingAfter<Leading extends unknown[], Keys> {
  (...args: [...Leading, Keys]): unknown
  <Other>(...args: Leading): Other
}

type Eventually<Value> = Value | Promise<Value>

type Under<Step, Fn> = Step extends { readonly '~function': infer E extends Effect }
  ? Gives<E, Fn>
  : Step extends { readonly '~effect': infer E extends Effect }
    ? unknown extends Fitting<Fn, E>
      ? Decorated<
          E extends { supplies: infer Keys }
            ? WithArgs<Fn, OptionalKeys<ArgsOf<Fn>, keyof Keys>>
            : Fn,
          E
        >
      : Fitting<Fn, E>
    : Fn

/** A function under steps, from the inside out. It stops at the first that cannot take it. */
type Folded<Steps, Fn> = [MisfitIn<Fn>] extends [never]
  ? Steps extends readonly [...infer Outer, infer Innermost]
    ? Folded<Outer, Under<Innermost, Fn>>
    : Fn
  : Fn

type MisfitUnder<Steps, Fn> = Function extends Fn ? never : MisfitIn<Folded<Steps, Fn>>

/** Nothing more where the steps take the target, and else something that no target is. */
type Fits<Fn, Reason> = [Reason] extends [never]
  ? unknown
  : [Expected<Fn, Reason>] extends [never]
    ? Reason
    : never

/**
 * Where a step rejects the target's own result, the function that it would take.
 * Compared with that, the compiler says itself which property is missing or wrong.
 */
type Expected<Fn, Reason> =
  Reason extends Misfit<[string, infer Wanted, 'but the function gives', infer Rejected]>
    ? Fn extends (...args: never) => infer Result
      ? IsSame<Awaited<Result>, Rejected> extends true
        ? Unlike<Fn, (values: any) => Result extends Promise<unknown> ? Promise<Wanted> : Wanted>
        : never
      : never
    : never

/** Any function would pass for one that returns `void`. */
type Unlike<Fn, Other> = [Fn] extends [Other] ? never : Other

/** Keeps a type from having a say in the parameters of a function that is written in its place. */
type Opaque<Type> = [Type] extends [infer Same] ? Same : never

/**
 * Keeps the type of a framework's route from leaking into the target. `NoInfer` would show in hovers.
 */
type Isolated<Fn> = Fn extends infer Same ? Same : never

/** A function without a parameter still gets the keys, so a test may have to fake one. */
type Taking<Steps extends readonly unknown[], Fn> = [IsClosed<Steps>, ArgsOf<Fn>] extends [true, []]
  ? WithArgs<Fn, [values: Assumed<Steps>]>
  : Fn

interface Folding<Steps> extends Effect {
  gives: Folded<Steps, this['result']>
}

/** A pipeline whose steps fill arguments, so that its target's parameter needs no annotation. */
export interface SupplyingPipeline<Steps extends readonly unknown[]> {
  // `@` would match this signature too, so a second argument sends it on to the others.
  <Fn extends Target<Steps>>(
    target: (Fn & Fits<Fn, MisfitUnder<Steps, Fn>>) | Opaque<Expected<Fn, MisfitUnder<Steps, Fn>>>,
    ...none: never[]
  ): Isolated<Folded<Steps, Taking<Steps, Fn>>>
  /** For the types alone. */
  readonly '~supplies': Gathered<Steps>
  /** For the types alone. */
  readonly '~function': Folding<Steps>
}

/** A pipeline with a step such as `endpoint`, which takes only the functions that fit. */
export interface ClosedPipeline<Steps extends readonly unknown[]> extends SupplyingPipeline<Steps> {
  /** On a class, decorates the chosen methods in place. Their types are not checked. */
  methods(
    selector: MethodSelector,
    options?: MethodOptions,
  ): (target: Function, context?: ClassDecoratorContext) => void
  /** For the types alone. */
  readonly '~effect': Effect
  /** For the types alone. */
  readonly '~expects': ExpectedBy<Steps[number]>[0]
}

export type IsClosed<Steps extends readonly unknown[]> = [ExpectedBy<Steps[number]>] extends [never]
  ? false
  : true

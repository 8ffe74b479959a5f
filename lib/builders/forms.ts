// The types of a decorator in each of its forms.

import type { MethodSelector } from '../runner/layer.js'
import type { Effect, Gives, IsVague, Misfit, MisfitIn, Unchanged } from './effects.js'

/** A function's result. A class, or a function of which nothing is known yet, has none to check. */
type ResultOf<Target> = Target extends (...args: never) => infer Result ? Result : never
type IsChecked<Target> = Function extends Target
  ? false
  : Target extends (...args: never) => unknown
    ? true
    : false

type Same<A, B> = [A, B, IsVague<A>] extends [B, A, IsVague<B>] ? true : false

/** A function under an effect: its very own type, unless the result changes. */
export type Decorated<Target, E extends Effect> = Target extends (
  this: infer This,
  ...args: infer Args
) => infer Result
  ? Same<Gives<E, Result>, Result> extends true
    ? Target
    : WithProperties<
        unknown extends This
          ? (...args: Args) => Gives<E, Result>
          : (this: This, ...args: Args) => Gives<E, Result>,
        Target
      >
  : Target

type WithProperties<Fn, Target> = [keyof Target] extends [never]
  ? Fn
  : Fn & Pick<Target, keyof Target>

/**
 * Nothing more where the effect takes the target's result, and else something that no target is.
 */
export type Fitting<Target, E extends Effect> =
  IsChecked<Target> extends true
    ? [MisfitIn<Gives<E, ResultOf<Target>>>] extends [never]
      ? unknown
      : MisfitIn<Gives<E, ResultOf<Target>>>
    : unknown

/** A method that returns `8.99` or `9.99` is inferred to give just those, and means any number. */
type Widened<Result> = Result extends string
  ? string
  : Result extends number
    ? number
    : Result extends boolean
      ? boolean
      : Result extends bigint
        ? bigint
        : Result extends Promise<infer Value>
          ? Result | Promise<Widened<Value>>
          : Result

/** What `@` gets back for a member. It rejects anything but `void`, and shows the reason. */
export type Verdict<Member, E extends Effect> =
  IsChecked<NonNullable<Member>> extends true
    ? [Gives<E, ResultOf<Member>>] extends [Widened<ResultOf<Member>>]
      ? void
      : Misfit<
          ['@ cannot change a result from', ResultOf<Member>, 'to', Gives<E, ResultOf<Member>>]
        >
    : void

/** A decorator that has its params and changes no type. */
export interface Transparent {
  (value: unknown, context: DecoratorContext): void
  (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void
  <Target extends Function>(target: Target): Target
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector): this
  /** For the types alone. */
  readonly '~effect': Unchanged
}

/** A decorator that has its params, and has an effect on the result. */
export interface Transforming<E extends Effect> {
  // The contexts are given by shape. With the full types, `@` would prefer the function form below.
  (value: unknown, context: { kind: 'class' }): void
  <Value>(
    value: unknown,
    context: { kind: 'field' | 'accessor'; access: { get(owner: never): Value } },
  ): Verdict<Value, E>
  <Member>(value: Member, context: { kind: 'method' | 'getter' | 'setter' }): Verdict<Member, E>
  <Value>(
    owner: object,
    key: PropertyKey,
    descriptor: TypedPropertyDescriptor<Value>,
  ): Verdict<[Value] extends [Function] ? Value : () => Value, E>
  <Target extends Function>(target: Target & Fitting<Target, E>): Decorated<Target, E>
  /** On a class, decorates the chosen methods in place. Their types are not checked. */
  methods(selector: MethodSelector): this
  /** For the types alone. */
  readonly '~effect': E
}

/** A decorator that has its params: `retry(5)`, or a pipeline. */
export type Applied<E extends Effect = Unchanged> = [E] extends [Unchanged]
  ? Transparent
  : Transforming<E>

/** A decorator that is to be given params. */
export interface Parameterized<Params extends readonly unknown[], E extends Effect = Unchanged> {
  (...params: Params): Applied<E>
  /** Gives it params, even where they are a lone function. */
  with(...params: Params): Applied<E>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector): this
}

/** A decorator that works bare and with params: `@retry` and `@retry(5)`. */
export type Decorator<
  Params extends readonly unknown[] = [],
  E extends Effect = Unchanged,
> = Applied<E> & Parameterized<Params, E>

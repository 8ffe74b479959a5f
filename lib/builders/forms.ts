// The types of a decorator in each of its forms.

import type { MethodSelector } from '../runner/layer.js'
import type {
  Adds,
  Effect,
  Gives,
  IsVague,
  Lazy,
  Misfit,
  MisfitIn,
  Settled,
  Supplies,
  Unchanged,
} from './effects.js'

/** The second argument of `.methods()`. */
export interface MethodOptions {
  /** `true` also chooses inherited methods, and wraps them on this class alone. */
  inherited?: boolean | undefined
}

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

/** A method that returns `8.99` or `9.99` is inferred to return just those, and means any number. */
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
  <Target>(target: Target & Function): Target
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector, options?: MethodOptions): this
  /** For the types alone. */
  readonly '~effect': Unchanged
}

/** A decorator that changes no type but a lazy thenable's, which it runs. */
export interface Settling extends Transparent {
  // `@` would match this signature too, so a second argument sends it on to the others.
  <Target extends Function>(
    target: Target & ReturningLazy<Target>,
    ...none: never[]
  ): Decorated<Target, Settled>
  /** For the types alone. */
  readonly '~effect': Settled
}

type ReturningLazy<Target> = [Lazy<ResultOf<Target>>] extends [never] ? never : unknown

/** Stands for any value at all. */
interface Probe {
  readonly '~probe': true
}

type IfKept<E extends Effect, Result, Kind> = [Gives<E, Result>] extends [Result]
  ? (...args: never) => Kind
  : never

/**
 * The async members that an effect leaves as they are, whatever they return. They are known by shape,
 * since `Verdict` cannot be worked out for a result that holds a type parameter.
 */
type KeptAsync<E extends Effect> =
  | IfKept<E, Promise<Probe>, Promise<unknown>>
  | IfKept<E, AsyncGenerator<Probe>, AsyncIterable<unknown> & { next: Function }>

/** `Gives` for a result that is a type parameter. It keeps this name in a helper's declaration. */
export type GenericResult<E extends Effect, Result> = [Result] extends [infer Known]
  ? Gives<E, Known>
  : never

/** A decorator that has its params, and has an effect on the result. */
export interface Transforming<E extends Effect> {
  // The contexts are given by shape. With the full types, `@` would prefer the function form below.
  (value: unknown, context: { kind: 'class' }): void
  (value: KeptAsync<E>, context: { kind: 'method' }): void
  (
    value: unknown,
    context: { kind: 'field' | 'accessor'; access: { get(owner: never): KeptAsync<E> } },
  ): void
  (
    owner: object,
    key: PropertyKey,
    descriptor: { value?: KeptAsync<E> | undefined; get?(): KeptAsync<E> },
  ): void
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
  <Target>(target: Target & Function & Fitting<Target, E>): Decorated<Target, E>
  // In a generic helper, `Fitting` cannot be worked out. These two need no look at the result.
  <Target extends KeptAsync<E>>(target: Target, ...none: never[]): Target
  <Args extends unknown[], Result>(
    target: ((...args: Args) => Result) & Fitting<() => Probe, E>,
    ...none: never[]
  ): (...args: Args) => GenericResult<E, Result>
  // As the last one again, it makes the compiler's error show why the target does not fit.
  <Target>(target: Target & Function & Fitting<Target, E>, ...none: never[]): Decorated<Target, E>
  /** On a class, decorates the chosen methods in place. Their types are not checked. */
  methods(selector: MethodSelector, options?: MethodOptions): this
  /** For the types alone. */
  readonly '~effect': E
}

/** The function form of a decorator that adds members to its target. */
export interface Extending<E extends Effect, Members> {
  // `@` would match this signature too, so a second argument sends it on to the others.
  <Target>(
    target: Target & Function & Fitting<Target, E>,
    ...none: never[]
  ): Extended<Target, E, Members>
  <Target extends KeptAsync<E>>(target: Target, ...none: never[]): Target & Members
  <Args extends unknown[], Result>(
    target: ((...args: Args) => Result) & Fitting<() => Probe, E>,
    ...none: never[]
  ): ((...args: Args) => GenericResult<E, Result>) & Members
  /** For the types alone. */
  readonly '~function': ExtendingFunction<E, Members>
}

type Extended<Target, E extends Effect, Members> = ([E] extends [Unchanged]
  ? Target
  : Decorated<Target, E>) &
  Members

interface ExtendingFunction<E extends Effect, Members> extends Effect {
  gives: unknown extends Fitting<this['result'], E>
    ? Extended<this['result'], E, Members>
    : Fitting<this['result'], E>
}

/** A decorator that has its params: `retry(5)`, or a pipeline. */
export type Applied<E extends Effect = Unchanged> = [E] extends [Adds<infer Members>]
  ? Extending<E, Members> & OnResult<E>
  : OnResult<E>

type OnResult<E extends Effect> = [E] extends [Unchanged]
  ? [E] extends [Supplies<unknown>]
    ? Transparent & { readonly '~effect': E }
    : [E] extends [Settled]
      ? Settling
      : Transparent
  : Transforming<E>

type Shortest<Params> = [Extract<Params, readonly [unknown?]>] extends [never]
  ? Extract<Params, readonly unknown[]>
  : Extract<Params, readonly [unknown?]>

/** A decorator that is to be given params. */
export interface Parameterized<Params extends readonly unknown[], E extends Effect = Unchanged> {
  (...params: Params): Applied<E>
  // Takes nothing more. As the last one, it makes the compiler's error name a misspelt option.
  (...params: Shortest<Params>): Applied<E>
  /** Passes params, even a lone function. */
  with(...params: Params): Applied<E>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector, options?: MethodOptions): this
}

/** A decorator that works bare and with params: `@retry` and `@retry(5)`. */
export type Decorator<
  Params extends readonly unknown[] = [],
  E extends Effect = Unchanged,
> = Applied<E> & Parameterized<Params, E>

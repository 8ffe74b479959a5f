// The types of the builders: from a hook and a config to a decorator.

import type { MethodSelector, TargetKind } from '../runner/layer.js'
import type { Kind } from '../runner/traits.js'
import type { AnswerableCall, AroundCall, Call, CoCall } from '../runner/types.js'
import type { AnyFunction } from '../values.js'
import type {
  Adds,
  AnswerIn,
  CoEffect,
  Effect,
  ErrorEffect,
  IsVague,
  Misfit,
  PreEffect,
  Promises,
  ResultEffect,
  Settled,
  Supplies,
  Switchable,
  Unchanged,
  Waits,
} from './effects.js'
import type { Decorator, Parameterized } from './forms.js'

/** The second argument of every builder. */
export interface Config<
  State = undefined,
  Mode extends 'optional' | 'required' = 'optional' | 'required',
  Awaits extends boolean = boolean,
  Enabled extends Switch = Switch,
  Names extends readonly string[] = readonly string[],
  Check extends AnyCheck = AnyCheck,
> {
  /** For messages and `layersOf`. The default is the hook's name, else the builder's. */
  name?: string | undefined
  /** With `'required'`, every call of the decorator passes params, even a lone function. */
  params?: Mode | undefined
  /** Gets what the hook will get as params, as soon as they are given. It throws to reject them. */
  check?: (Check & Sync<Check, 'check cannot wait; check in the hook'>) | undefined
  /** The targets that the decorator accepts. Any other is an error. */
  on?: readonly TargetKind[] | undefined
  /** On a class, which methods to decorate. Without it, the hook runs around construction. */
  methods?: MethodSelector | undefined
  /** `false` leaves targets untouched. A function is asked on each call. */
  enabled?: (Enabled & Sync<Enabled, 'enabled cannot wait; ask in the hook'>) | undefined
  /** Creates `call.state`: one value for each layer and, by default, each receiver. */
  state?: (() => State) | undefined
  /** `'function'` keeps one `state` for all receivers. The default is `'instance'`. */
  per?: 'instance' | 'function' | undefined
  /** `false` hands thenables to a post, error or co hook as they are. */
  awaits?: Awaits | undefined
  /** The names of the parameters that this decorator fills. */
  supplies?: Names | undefined
}

/** The part of a config that turns params into one options object. */
export interface OptionsConfig<Options, Positional> {
  /** The options, with their defaults. */
  options: Options
  /** The options that may also be given by position, in order. */
  positional?: Positional | undefined
}

type Switch = boolean | (() => unknown)

type AnyCheck = (...params: any[]) => void

/** A promise would always count as yes. */
type Sync<Fn, Reason> = [
  Fn extends (...args: never) => infer Result ? Promises<Result> : never,
] extends [never]
  ? unknown
  : Misfit<Reason>

export type AnyConfig = Config<unknown> &
  Partial<OptionsConfig<object | undefined, readonly string[]>>

/**
 * The hook of each builder. With `never[]` as params, a default such as `digits = 0` types its own.
 */
interface Hooks<State, Params extends unknown[]> {
  pre: (call: AnswerableCall<State>, ...params: Params) => unknown
  post: (result: any, call: Call<State>, ...params: Params) => unknown
  error: (error: any, call: AnswerableCall<State>, ...params: Params) => unknown
  around: (call: AroundCall<State>, ...params: Params) => unknown
  co: (call: CoCall<State>, ...params: Params) => Generator<unknown, unknown, any>
  deferred: (fn: AnyFunction, ...params: Params) => AnyFunction | (new (...args: any[]) => unknown)
}

type ParamsOf<K extends Kind, Hook> = K extends 'post' | 'error'
  ? Hook extends (first: any, call: any, ...params: infer Params) => unknown
    ? Params
    : never
  : Hook extends (call: any, ...params: infer Params) => unknown
    ? Params
    : never

/** Any number of the positional options, in order, and then the others by name. */
export type OptionParams<Options, Positional, Given extends unknown[] = [], Taken = never> =
  | [
      ...Given,
      options?: { [Key in keyof Options]?: (Key extends Taken ? never : Options[Key]) | undefined },
    ]
  | (Positional extends readonly [infer Next extends keyof Options, ...infer Rest]
      ? OptionParams<Options, Rest, [...Given, Options[Next] | undefined], Taken | Next>
      : never)

type EffectOf<
  K extends Kind,
  Hook,
  Awaits extends boolean,
  Names extends readonly string[],
> = Hook extends (first: infer First, ...rest: any[]) => infer Returned
  ? {
      pre: Supplying<
        Answering<Returned, PreEffect<AnswerIn<Returned>, Waits<Returned>>>,
        Awaited<Returned>,
        Names[number]
      >
      error: Settles<Answering<Returned, ErrorEffect<AnswerIn<Returned>, Waits<Returned>>>, Awaits>
      post: Settles<Replacing<First, Returned, Awaits>, Awaits>
      around: Replacing<unknown, Returned, true>
      co: Returned extends Generator<infer Yielded, infer Result, any>
        ? [Promises<Yielded>] extends [never]
          ? Settles<Replacing<unknown, Result, true>, Awaits>
          : CoEffect<Result, boolean>
        : never
      deferred: Returned extends (...args: any[]) => infer Result
        ? Replacing<unknown, Result, true>
        : Unchanged
    }[K]
  : never

type Settles<E, Awaits> = [E, Awaits] extends [Unchanged, true] ? Settled : E

/** The keys that a pre hook supplies have the types that they have in its update. */
type Supplying<E, Update, Name extends string> = [Name] extends [never]
  ? E
  : string extends Name
    ? E
    : E & Supplies<{ [Key in Name]: ValueIn<Update, Key> }>

type ValueIn<Update, Key extends string> = [Extract<Update, { [_ in Key]: unknown }>] extends [
  never,
]
  ? any
  : Extract<Update, { [_ in Key]: unknown }>[Key]

/** A default such as `() => 'x'` is inferred to return just that, and means any string. */
type Loosened<Options> = {
  [Key in keyof Options]: Options[Key] extends (...args: infer Args) => infer Result
    ? [Wide<Result>] extends [Result]
      ? Options[Key]
      : (...args: Args) => Wide<Result>
    : Options[Key]
}

/** The primitive of one literal. A union of literals is kept, since it may have been declared. */
type Wide<Result, Whole = Result> = Result extends unknown
  ? [Whole] extends [Result]
    ? Result extends Promise<infer Value>
      ? Promise<Wide<Value>>
      : PrimitiveOf<Result>
    : Result
  : never

/** A brand, or a pattern such as `${number}px`, was declared. */
type PrimitiveOf<Literal> = Literal extends object
  ? Literal
  : Literal extends string
    ? {} extends Record<Literal, unknown>
      ? Literal
      : string
    : Literal extends { valueOf(): infer Primitive }
      ? Primitive
      : Literal

type Answering<Returned, E> = [AnswerIn<Returned> | Promises<Returned>] extends [never]
  ? Unchanged
  : E

/** A hook that only throws does not replace the result. */
type Replacing<Takes, Returned, Awaits extends boolean> = [Returned] extends [never]
  ? Unchanged
  : [IsVague<Takes>, IsVague<Returned>] extends [true, true]
    ? Unchanged
    : ResultEffect<Takes, Returned, Awaits>

type Switched<E, Enabled> = [Enabled] extends [true]
  ? E
  : [E] extends [Unchanged]
    ? E
    : E extends Effect
      ? Switchable<E>
      : never

/** The members of the function that a deferred hook returns. `enabled: false` adds none. */
type Added<K extends Kind, Hook, Enabled> = [K, Hook] extends [
  'deferred',
  (...args: any[]) => infer Returned,
]
  ? [keyof Returned] extends [never]
    ? unknown
    : IsVague<Returned> extends true
      ? unknown
      : [Returned] extends [AnyFunction]
        ? Adds<
            false extends Enabled
              ? { [Key in keyof Returned]?: Returned[Key] }
              : { [Key in keyof Returned]: Returned[Key] }
          >
        : unknown
  : unknown

type Built<Params, E, Mode> = [Params, E] extends [
  infer List extends readonly unknown[],
  infer Known extends Effect,
]
  ? 'required' extends Mode
    ? Parameterized<List, Known>
    : [] extends List
      ? Decorator<List, Known>
      : Parameterized<List, Known>
  : never

/** Makes a decorator from a hook and, if need be, a config. */
export interface Builder<K extends Kind> {
  <
    Options extends object,
    Hook extends Hooks<State, [options: Readonly<Loosened<Options>>]>[K],
    State = undefined,
    const Positional extends readonly (keyof Options)[] = [],
    Mode extends 'optional' | 'required' = 'optional',
    Awaits extends boolean = true,
    Enabled extends Switch = true,
    const Names extends readonly string[] = [],
    Check extends AnyCheck = AnyCheck,
  >(
    hook: Hook,
    config: Config<State, Mode, Awaits, Enabled, Names, Check> & OptionsConfig<Options, Positional>,
  ): Built<
    OptionParams<Loosened<Options>, Positional>,
    Switched<EffectOf<K, Hook, Awaits, Names>, Enabled> & Added<K, Hook, Enabled>,
    Mode
  >

  <
    Hook extends Hooks<State, never[]>[K],
    State = undefined,
    Mode extends 'optional' | 'required' = 'optional',
    Awaits extends boolean = true,
    Enabled extends Switch = true,
    const Names extends readonly string[] = [],
    Check extends AnyCheck = AnyCheck,
  >(
    hook: Hook,
    config?: Config<State, Mode, Awaits, Enabled, Names, Check>,
  ): Built<
    ParamsOf<K, Hook>,
    Switched<EffectOf<K, Hook, Awaits, Names>, Enabled> & Added<K, Hook, Enabled>,
    Mode
  >
}

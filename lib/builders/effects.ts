// What a decorator does to the type of a function's result.

import type { Answer } from '../runner/types.js'

/**
 * A function on types, from a target's result to the decorated function's result. Extend it,
 * and write `gives` in terms of `this['result']`.
 * @example interface Boxed extends Effect { gives: Record<'value', this['result']> }
 */
export interface Effect {
  result: unknown
  gives: unknown
}

/** What a function with this result returns under an effect. */
export type Gives<E extends Effect, Result> = (E & { result: Result })['gives']

/**
 * An effect's rejection of a result that it cannot take. The reason shows in the compiler's error.
 */
export interface Misfit<Reason> {
  readonly '~misfit': Reason
}

/** The effect of a decorator that changes no type. */
export interface Unchanged extends Effect {
  gives: this['result']
  unchanged: true
}

/** `unknown` and `any` tell nothing, so a hook that returns them counts as changing nothing. */
export type IsVague<T> = unknown extends T ? true : false

export type Promises<T> = IsVague<T> extends true ? never : Extract<T, PromiseLike<unknown>>

export type AnswerIn<Returned> =
  IsVague<Awaited<Returned>> extends true ? never : AnswerOf<Awaited<Returned>>
type AnswerOf<Settled> = Settled extends Answer<infer Value> ? Value : never

/** Whether a hook returns a promise: `true`, `false`, or `boolean` for sometimes. */
export type Waits<Returned> = [Promises<Returned>] extends [never]
  ? false
  : [Returned] extends [PromiseLike<unknown>]
    ? true
    : boolean

/** What an `async function*` may be declared to return. A stream is something else. */
export type Streamed = AsyncIterable<unknown> & { pipe?: never; getReader?: never; then?: never }

/** A result that comes later if the hook waits. A plain promise and an async generator stay. */
type Delayed<Result, Waiting> = Waiting extends true
  ? [Result] extends [never]
    ? Promise<never>
    : [Result] extends [Streamed]
      ? Result
      : [Result, keyof Result] extends [Promise<unknown>, keyof Promise<unknown>]
        ? Result
        : Promise<Awaited<Result>>
  : Result

/** A thenable that is no real promise, such as a query builder. Some show it by their tag alone. */
export type Lazy<Result> =
  IsVague<Result> extends true
    ? never
    : Result extends Promise<unknown>
      ? string extends Result[typeof Symbol.toStringTag]
        ? never
        : Exclude<Result, { [Symbol.toStringTag]: 'Promise' }>
      : Promises<Result>

/** A result that a layer has waited for. Only a real promise keeps its members. */
type Waited<Result> = [Lazy<Result>] extends [never]
  ? Result
  : Exclude<Result, Lazy<Result>> | Promise<Awaited<Lazy<Result>>>

/** The effect of a hook that changes no value, but waits for it. */
export interface Settled extends Effect {
  gives: Waited<this['result']>
  unchanged: true
  settles: true
}

/** Joins the effect of a pre hook that has `supplies`: the keys that it fills. */
export interface Supplies<Keys> {
  supplies: Keys
}

/** Joins the effect of a deferred hook whose function has members, such as `cancel`. */
export interface Adds<Members> {
  members: Members
}

/** A result, or a value in its place, unless the function could return that value itself. */
type Or<Result, Value> = [Awaited<Value>] extends [Awaited<Result>]
  ? Result
  : IsPromise<Result> extends true
    ? Promise<Awaited<Result> | Awaited<Value>>
    : Result | Value

type IsPromise<Result> = [Promises<Result>] extends [never]
  ? false
  : [Result] extends [PromiseLike<unknown>]
    ? true
    : false

/** The effect of a pre hook that may answer with a value, and may wait. */
export interface PreEffect<Value, Waiting extends boolean> extends Effect {
  gives: Delayed<Or<this['result'], Value>, Waiting>
}

/** The effect of an error hook. It waits only after a failure. */
export interface ErrorEffect<Value, Waiting extends boolean> extends Effect {
  gives: Waiting extends true
    ? IsPromise<this['result']> extends true
      ? Or<Waited<this['result']>, Value>
      : [this['result']] extends [Streamed]
        ? Or<this['result'], Value>
        : this['result'] | Promise<Awaited<Value>>
    : Or<Waited<this['result']>, Value>
}

/** A hook's return value in place of a result. Where the result was a promise, it stays one. */
export type Replaced<Result, Returned> =
  IsVague<Awaited<Returned>> extends true
    ? Delayed<Waited<Result>, Waits<Returned>>
    : [Promises<Result>] extends [never]
      ? [Result, Awaited<Returned>] extends [Streamed, Streamed]
        ? Awaited<Returned>
        : Returned
      : Promise<Awaited<Returned>> | (IsPromise<Result> extends true ? never : Returned)

/** The effect of a hook that takes a result, or its settled value, and returns the one to use. */
export interface ResultEffect<Takes, Returned, Awaits extends boolean = true> extends Effect {
  gives: [Awaits extends true ? Awaited<this['result']> : this['result']] extends [Takes]
    ? Replaced<this['result'], Returned>
    : Misfit<['this decorator takes', Takes, 'but the function gives', this['result']]>
}

/** The effect of a co hook, whose call returns a promise once it has yielded one. */
export interface CoEffect<Returned, Waiting extends boolean> extends Effect {
  gives: Delayed<Replaced<this['result'], Returned>, Waiting>
}

/** The effect of a decorator that may be switched off. */
export interface Switchable<E extends Effect> extends Effect {
  gives: Gives<E, this['result']> | this['result']
}

/** The effects of stacked decorators, outermost first. */
export interface Stacked<Effects extends readonly Effect[]> extends Effect {
  gives: Through<Effects, this['result']>
}

type Through<Effects, Result> = [MisfitIn<Result>] extends [never]
  ? Effects extends readonly [...infer Outer, infer Innermost extends Effect]
    ? Through<Outer, Gives<Innermost, Result>>
    : Result
  : Result

export type MisfitIn<T> = IsVague<T> extends true ? never : Extract<T, Misfit<unknown>>

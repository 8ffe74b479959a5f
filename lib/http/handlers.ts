// The types of handlers: each is a host's signature and the direct one together.

import type { MethodSelector, Transparent } from '../index.js'
import type { Query, QueryConfig, QueryTypes } from './types.js'

/** What an unannotated parameter after the first is taken for. */
type Assumed<Types> = [keyof Types] extends [never] ? never : Query<Types> & Record<string, any>

type Target<Types> = ((request: any, ...rest: Assumed<Types>[]) => unknown) | Function

type IsAssumed<Arg, Types> = unknown extends Arg
  ? false
  : [Arg, Assumed<Types>] extends [Assumed<Types>, Arg]
    ? true
    : false

/** Which keys have defaults does not show in a type, so a direct call may leave any out. */
type DirectArgs<Args, Types> = {
  [Index in keyof Args]: IsAssumed<Args[Index], Types> extends true
    ? [keyof Types] extends [never]
      ? any
      : Partial<Query<Types>> & Record<string, unknown>
    : Args[Index]
}

/**
 * What a host adds to the request: `next`, `res`, `reply`, or an object that is no direct call's.
 */
type Added<Types> =
  | Function
  | { req: unknown }
  | { request: unknown }
  | (object & { [Name in keyof Types]?: never })
  | undefined

/**
 * A handler under `acceptsGET`: a host calls it with its own arguments, and anyone else directly.
 */
export interface Handler<Args extends unknown[], Result, Types = {}> {
  (...args: Args): Result
  (
    request: Args extends [infer Request, ...unknown[]] ? Request : any,
    ...added: Added<Types>[]
  ): Result
}

type Accepting<Fn, Types> = Fn extends (...args: infer Args) => infer Result
  ? Handler<
      DirectArgs<Args, Types> extends infer Direct extends unknown[] ? Direct : never,
      Result,
      Types
    >
  : Fn

/** `acceptsGET` with its types. */
export interface Acceptor<Types> extends Pick<Transparent, '~effect'> {
  (value: unknown, context: DecoratorContext): void
  (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void
  <Fn extends Target<Types>>(handler: Fn): NoInfer<Accepting<Fn, Types>>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector): this
}

type WithTypes = <const Types extends QueryTypes = {}>(
  types?: Types,
  config?: QueryConfig,
) => Acceptor<Types>

export type AcceptsGET = Acceptor<{}> & WithTypes & { with: WithTypes }

/** Hono's context, as far as telling it from other requests needs. */
interface HonoContext {
  newResponse: Function
}

type Sent<Result> = Result extends PromiseLike<unknown> ? Promise<Response> : Response

/** The calls in which `respondsJSON` gives a `Response`. */
export interface FetchHandler<Result, Types = {}> {
  (request: Request | HonoContext, ...added: Added<Types>[]): Sent<Result>
}

/** A handler under `respondsJSON`. */
export type JSONHandler<Fn> =
  Fn extends Handler<infer _Args, infer Result, infer Types>
    ? FetchHandler<Result, Types> & Fn & HonoHandler<Result>
    : Fn

/** Hono reads a handler's result from its last signature. */
export interface HonoHandler<Result> {
  (context: HonoContext, next: Function): Sent<Result>
}

interface Responder extends Pick<Transparent, '~effect'> {
  (value: unknown, context: DecoratorContext): void
  (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void
  <Fn extends Target<{}>>(handler: Fn): NoInfer<JSONHandler<Fn>>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector): this
}

export type RespondsJSON = Responder & (() => Responder) & { with(): Responder }

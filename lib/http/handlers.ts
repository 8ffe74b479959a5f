// The types of handlers: each is a host's signature and the direct one together.

import type { Effect, MethodSelector, Transparent } from '../index.js'
import type { StandardSchema } from '../schema/standard.js'
import type { QueryConfig } from './accepts/config.js'
import type { Query, QueryTypes } from './values/types.js'

/** What an unannotated parameter after the first is taken for. */
type Assumed<Types> = [keyof Types] extends [never]
  ? never
  : Types extends StandardSchema
    ? Query<Types>
    : Query<Types> & Record<string, any>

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
  | (object & { [Name in keyof Query<Types>]?: never })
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

/** In a pipeline, an unannotated parameter holds the keys of every step, and any other key. */
type Piped<Args, Types> = {
  [Index in keyof Args]: IsGathered<Args[Index], Types> extends true
    ? Args extends [unknown?]
      ? any
      : Partial<Args[Index]>
    : Args[Index]
}

type IsGathered<Arg, Types> = unknown extends Arg
  ? false
  : [string, NonNullable<Arg>] extends [keyof NonNullable<Arg>, Query<Types>]
    ? true
    : false

interface AcceptingInPipeline<Types> extends Effect {
  gives: this['result'] extends (...args: infer Args) => infer Result
    ? Handler<
        Piped<Args, Types> extends infer Direct extends unknown[] ? Direct : never,
        Result,
        Types
      > &
        Properties<this['result']>
    : this['result']
}

type Properties<Fn> = [keyof Fn] extends [never] ? unknown : Pick<Fn, keyof Fn>

/** `acceptsGET` with its types. */
export interface Acceptor<Types> extends Pick<Transparent, '~effect'> {
  (value: unknown, context: DecoratorContext): void
  (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void
  <Fn extends Target<Types>>(handler: Fn): NoInfer<Accepting<Fn, Types>>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector): this
  /** For the types alone. */
  readonly '~supplies': Query<Types>
  /** For the types alone. */
  readonly '~function': AcceptingInPipeline<Types>
  /** For the types alone. */
  readonly '~request': true
}

type WithTypes = <const Types extends QueryTypes = {}>(
  types?: Types,
  config?: QueryConfig,
) => Acceptor<Types>

type WithSchema = <Schema extends StandardSchema>(
  schema: Schema,
  config?: QueryConfig,
) => Acceptor<Schema>

/** The type of `acceptsGET`. A schema comes first, since ArkType's would pass for a handler. */
export type AcceptsGET = WithSchema & Acceptor<{}> & WithTypes & { with: WithSchema & WithTypes }

/** Hono's context, as far as telling it from other requests needs. */
export interface HonoContext {
  newResponse: Function
}

/** The event of React Router, SvelteKit, Astro or Cloudflare Pages. Elysia's context has `set`. */
export interface RequestEvent {
  request: { url: string; arrayBuffer: Function }
  set?: never
}

type Sent<Result> = Result extends PromiseLike<unknown> ? Promise<Response> : Response

/** The calls in which `respondsJSON` gives a `Response`. */
export interface FetchHandler<Result, Types = {}> {
  (request: Request | HonoContext | RequestEvent, ...added: Added<Types>[]): Sent<Result>
  /** h3 1 takes the type of a result from the last signature, and then looks for one that fits. */
  (event: { __is_event__: boolean }): any
}

/** The call in which `respondsJSON` gives what AWS Lambda wants. */
export interface LambdaHandler {
  (
    event: { rawQueryString: string } | { httpMethod: string },
    context?: object,
    callback?: Function,
  ): Promise<{ statusCode: number; headers: Record<string, string>; body: string }>
}

/** A handler under `respondsJSON`. */
export type JSONHandler<Fn> =
  Fn extends Handler<infer _Args, infer Result, infer Types>
    ? FetchHandler<Result, Types> & LambdaHandler & Fn & HonoHandler<Result>
    : Fn

/** Hono reads a handler's result from its last signature. */
export interface HonoHandler<Result> {
  (context: HonoContext, next: Function): Sent<Result>
}

interface Responding extends Effect {
  gives: JSONHandler<this['result']>
}

interface Responder extends Pick<Transparent, '~effect'> {
  (value: unknown, context: DecoratorContext): void
  (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void
  <Fn extends Target<{}>>(handler: Fn): NoInfer<JSONHandler<Fn>>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector): this
  /** For the types alone. */
  readonly '~function': Responding
}

/** The type of `respondsJSON`. */
export type RespondsJSON = Responder & (() => Responder) & { with(): Responder }

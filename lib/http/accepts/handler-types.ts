// The types of handlers: each has a framework's signature and the direct one.

import type { StandardSchema } from '../../schema/standard.js'
import type { Query } from '../values/types.js'

/** What an unannotated parameter after the first is taken for. */
export type Assumed<Types> = [keyof Types] extends [never]
  ? never
  : Types extends StandardSchema
    ? Query<Types>
    : Query<Types> & Record<string, any>

/** A function that may become a handler. */
export type Target<Types> = ((request: any, ...rest: Assumed<Types>[]) => unknown) | Function

/**
 * What a framework passes after the request: `next`, `res`, `reply`, or an object with no query key.
 */
type Added<Types> =
  | Function
  | { req: unknown }
  | { request: unknown }
  | (object & { [Name in keyof Query<Types>]?: never })
  | undefined

/**
 * A handler under `acceptsGET`: a framework calls it with a request, and other code with the values.
 */
export interface Handler<Args extends unknown[], Result, Types = {}> {
  (...args: Args): Result
  (
    request: Args extends [infer Request, ...unknown[]] ? Request : any,
    ...added: Added<Types>[]
  ): Result
}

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

/** The calls in which `respondsJSON` returns a `Response`. */
export interface FetchHandler<Result, Types = {}> {
  (request: Request | HonoContext | RequestEvent, ...added: Added<Types>[]): Sent<Result>
  /** h3 1 takes the type of a result from the last signature, and then looks for one that fits. */
  (event: { __is_event__: boolean }): any
}

/** The call in which `respondsJSON` returns the result that AWS Lambda expects. */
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

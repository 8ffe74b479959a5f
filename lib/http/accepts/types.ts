// The types of `acceptsGET`.

import type { Effect, MethodOptions, MethodSelector, Transparent } from '../../index.js'
import type { StandardSchema } from '../../schema/standard.js'
import type { Query, QueryTypes } from '../values/types.js'
import type { QueryConfig } from './config.js'
import type { Assumed, Handler, Target } from './handler-types.js'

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
  methods(selector: MethodSelector, options?: MethodOptions): this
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

// The types of `endpoint`: from a config to the function's argument, and to the handler.

import type { ClosedPipeline, Effect, Misfit, PipelineStep } from '../../index.js'
import type { AskedIn, Withheld } from '../../inject/context.js'
import type { InputOf, OutputOf, StandardSchema } from '../../schema/standard.js'
import type { HonoContext, LambdaHandler, RequestEvent } from '../accepts/handler-types.js'
import type { AnsweredError, ErrorFormat } from '../errors/format.js'
import type { CheckedOperation, UnknownKey } from '../openapi/types.js'
import type { ResultOf } from '../values/result-types.js'
import type { BodyLimits, IntegerType, Query } from '../values/types.js'
import type { EndpointConfig, EndpointDefaults } from './config.js'

export type Simplified<T> = { [Key in keyof T]: T[Key] } & {}

/** Without the index signature of a loose schema, whose other keys are never passed. */
type Named<T> = { [Key in keyof T as string extends Key ? never : Key]: T[Key] }

type PartKey = 'path' | 'query' | 'headers' | 'cookies' | 'form'

/**
 * No default of the function's has a say, so options without a type mean a string. In a declaration that
 * is kept in a variable, `required` has become a `boolean`, which may be false.
 */
type Completed<Type> = Type extends StandardSchema | Function | IntegerType | readonly unknown[]
  ? Type
  : (Type extends { type: unknown } | { default: unknown }
      ? unknown
      : { type: StringConstructor }) &
      (Type extends { required: true }
        ? Type
        : Type extends { required: boolean }
          ? Omit<Type, 'required'> & { required: false }
          : Type)

type TypesIn<Part> = Part extends StandardSchema
  ? Part
  : { [Name in keyof Part]: Completed<Part[Name]> }

type ValuesOf<Config, Key> = Key extends keyof Config ? Named<Query<TypesIn<Config[Key]>>> : unknown

/** The values that a config declares. */
export type DeclaredValues<Config> = ValuesOf<Config, 'path'> &
  ValuesOf<Config, 'query'> &
  ValuesOf<Config, 'headers'> &
  ValuesOf<Config, 'cookies'> &
  ValuesOf<Config, 'form'> &
  (Config extends { body: infer Body extends StandardSchema } ? { body: OutputOf<Body> } : unknown)

/** The status and the headers of the response, which the function may change. */
export interface ResponseHead {
  status: number
  headers: Headers
  /** Aborted when the client goes away. */
  readonly signal: AbortSignal
}

/** The keys that every endpoint's function gets. */
export interface Handles {
  /** The framework's first argument, as it is. */
  request: unknown
  /** The status and the headers of the response, which the function may change. */
  response: ResponseHead
}

/** What a direct call may pass of those. */
interface GivenHandles {
  request?: unknown
  response?: Partial<ResponseHead>
}

type MayBeAbsent<Type> = Type extends StandardSchema
  ? undefined extends InputOf<Type>
    ? true
    : false
  : Type extends { default: unknown } | { required: false }
    ? true
    : Type extends { required: true }
      ? false
      : Type extends { type: infer Inner }
        ? MayBeAbsent<Inner>
        : false

type OptionalIn<Types> = Types extends StandardSchema
  ? keyof {
      [
        Name in keyof InputOf<Types> as undefined extends InputOf<Types>[Name]
          ? string extends Name
            ? never
            : Name
          : never
      ]: true
    }
  : {
      [Name in keyof Types]: MayBeAbsent<Completed<Types[Name]>> extends true ? Name : never
    }[keyof Types]

type OptionalNames<Config> =
  | OptionalIn<Config[keyof Config & PartKey]>
  | OptionalIn<Pick<Config, keyof Config & 'body'>>

/** Only `direct` may pass the value of a provider. For `fromRequest`, it adds those two keys itself. */
type Fake<Value> = unknown extends Value
  ? Value
  : Value extends Withheld<infer Resolved>
    ? keyof Handles extends keyof Resolved
      ? unknown extends Resolved
        ? Resolved
        : Simplified<Omit<Resolved, keyof Handles> & GivenHandles>
      : Resolved
    : Value

type Fakes<Taken> = { [Name in keyof Taken]: Fake<Taken[Name]> }

/** What `direct` takes: the declared values, fakes, and the values that providers read. */
type DirectValues<Config, Taken> = Simplified<
  Omit<DeclaredValues<Config>, OptionalNames<Config>> &
    Partial<Pick<DeclaredValues<Config>, OptionalNames<Config> & keyof DeclaredValues<Config>>> &
    Fakes<Omit<Named<Taken>, keyof DeclaredValues<Config> | keyof Handles>> &
    Partial<Omit<AskedIn<Named<Taken>, keyof Withheld<unknown>>, keyof Taken>>
>

type ServerSentEvent =
  | {
      data: unknown
      event?: string | undefined
      id?: string | number | undefined
      retry?: number | undefined
    }
  | { retry: number }

type Chunk = string | Uint8Array | ServerSentEvent

/** The results that are sent as they are. */
type Raw =
  | Response
  | Blob
  | ArrayBuffer
  | ArrayBufferView
  | ReadableStream
  | AsyncIterable<Chunk>
  | Generator<Chunk>

/** The schemas of `returns`, with `null` where a response may have no body. */
type SchemasIn<Config> = Config extends { returns: infer Returns extends {} }
  ? Returns extends StandardSchema
    ? Returns | (Config extends { status: infer Status extends number } ? IfEmpty<Status> : never)
    : Returns[keyof Returns]
  : never

type IfEmpty<Status extends number> = `${Status}` extends '204' | '205' | `3${string}`
  ? null
  : never

type InputsOf<Schema> = Schema extends StandardSchema
  ? ResultOf<Schema> | (undefined extends InputOf<Schema> ? void : never)
  : void | null

type OutputsOf<Schema> = Schema extends StandardSchema ? OutputOf<Schema> : undefined

/** The results that go through `returns`. */
type Data<Config> = [SchemasIn<Config>] extends [never] ? unknown : InputsOf<SchemasIn<Config>>

type Expected<Config> = Data<Config> | Raw

/** No more of what is expected than a result needs, so that the compiler's error is short. */
type Needed<Config, Result> =
  | (Result extends object ? ObjectsIn<Data<Config>> : Data<Config>)
  | Extract<Result, Raw>

type ObjectsIn<Union> = [Extract<Union, object>] extends [never] ? Union : Extract<Union, object>

type Sent<Config, Result> = [SchemasIn<Config>] extends [never]
  ? Result
  : Result extends Raw
    ? unknown extends Result
      ? OutputsOf<SchemasIn<Config>>
      : Result
    : OutputsOf<SchemasIn<Config>>

/** A function may annotate `request` with its framework's type, which nothing here could check. */
type Offered<Config> = Simplified<DeclaredValues<Config> & Handles & { request: any }>

type Checked<Config, Taken, Result> =
  // With one required key, a parameter whose own keys are all optional is no mismatch.
  Offered<Config> extends Taken & Pick<Handles, 'response'>
    ? [Result] extends [Expected<Config>]
      ? Endpoint<DirectValues<Config, Taken>, Sent<Config, Result>>
      : Misfit<['returns takes', Needed<Config, Result>, 'but the function gives', Result]>
    : [Clashing<Config, Taken>] extends [never]
      ? Misfit<['the function takes', Taken, 'but the endpoint passes', Offered<Config>]>
      : Misfit<`"${Clashing<Config, Taken>}" is both declared and injected; rename one`>

/** The declared names that a provider supplies too. */
type Clashing<Config, Taken> = {
  [Name in keyof DeclaredValues<Config> & keyof Named<Taken> & string]: unknown extends Taken[Name &
    keyof Taken]
    ? never
    : NonNullable<Taken[Name & keyof Taken]> extends Withheld<any, any>
      ? Name
      : never
}[keyof DeclaredValues<Config> & keyof Named<Taken> & string]

interface Serving<Config> extends Effect {
  gives: this['result'] extends (values: infer Taken) => infer Result
    ? Checked<Config, unknown extends Taken ? {} : NonNullable<Taken>, Awaited<Result>>
    : Misfit<'the function must take one object'>
}

interface Step<Config> {
  readonly '~supplies': DeclaredValues<Config> & Handles
  readonly '~function': Serving<Config>
  readonly '~expects': Expected<Config>
}

/** `endpoint` with its config, and with the steps of its base. */
export interface EndpointDecorator<
  Config,
  Steps extends readonly unknown[] = [],
> extends ClosedPipeline<[Step<Config>, ...Steps]> {}

/** A handler that `endpoint` has built. A framework calls it, and anyone else calls `direct`. */
export interface Endpoint<Values = any, Result = unknown> {
  (request: Request | HonoContext | RequestEvent, ...added: unknown[]): Promise<Response>
  (...lambda: Parameters<LambdaHandler>): ReturnType<LambdaHandler>
  /** The other frameworks each want a result of their own, or none. */
  (
    request: { headers: unknown; url?: unknown } | { context: unknown } | { set: unknown },
    ...added: unknown[]
  ): Promise<any>
  /** Hono and Next.js read a handler's type from its last signature. */
  (request: Request, context?: unknown): Promise<Response>
  /** Runs what is below `endpoint`, with defaults filled in and `returns` applied. */
  direct(
    ...values: {} extends Values
      ? [values?: Values & GivenHandles]
      : [values: Values & GivenHandles]
  ): Promise<Result>
}

/** The `errors` of a config, over those of its base. */
type ErrorsOver<Errors, Config> = Config extends { errors: infer Own extends {} }
  ? Own extends string
    ? {}
    : Simplified<Omit<Errors, keyof Own> & Own>
  : Errors

/** Requires a `body` that returns what `schema` accepts, unless the merged `errors` have one. */
type Formatted<Errors> = Errors extends {
  body: (error: never) => infer Resolved
  schema: infer Schema extends StandardSchema
}
  ? [Awaited<Resolved>] extends [ResultOf<Schema>]
    ? unknown
    : {
        errors: {
          body: (
            error: AnsweredError,
          ) => Resolved extends Promise<unknown> ? Promise<ResultOf<Schema>> : ResultOf<Schema>
        }
      }
  : unknown

/** Rejects the keys that are not known. */
export type NoUnknownKeys<Given, Known> = {
  [Key in Exclude<keyof Given, Known>]: UnknownKey<Key>
}

/** What a config must also be. A type that is inferred is not checked for misspelt keys. */
type Valid<Config, Known, Errors> = NoUnknownKeys<Config, keyof Known> &
  Pick<EndpointDefaults, 'errors'> &
  (Config extends { errors: infer Own extends object }
    ? { errors: NoUnknownKeys<Own, keyof ErrorFormat> } & Formatted<ErrorsOver<Errors, Config>>
    : unknown) &
  (Config extends { limits: infer Own extends object }
    ? { limits: NoUnknownKeys<Own, keyof BodyLimits> }
    : unknown) &
  (Config extends { openapi: infer Own } ? { openapi: CheckedOperation<Own> } : unknown) &
  (Config extends { returns: infer Own extends object }
    ? Own extends StandardSchema
      ? unknown
      : { returns: NoUnknownKeys<Own, number | `${number}`> }
    : unknown)

interface WithConfig<Steps extends readonly unknown[], Errors> {
  <const Config extends EndpointConfig = {}>(
    config?: Config & Valid<Config, EndpointConfig, Errors>,
  ): EndpointDecorator<Config, Steps>
}

/**
 * What several endpoints share. It is called like `endpoint`.
 * @example const authenticated = endpoint.defaults({ errors }).use(inject({ user }))
 */
export interface EndpointBase<
  Steps extends readonly unknown[] = [],
  Errors = {},
> extends WithConfig<Steps, Errors> {
  /** Returns a base that also runs these steps below each endpoint, outermost first. */
  use<More extends readonly PipelineStep[]>(
    this: void,
    ...steps: More
  ): EndpointBase<[...Steps, ...More], Errors>
  /** Returns a base that also has these defaults. An endpoint's own settings are merged over them. */
  defaults<Config extends EndpointDefaults>(
    this: void,
    config: Config & Valid<Config, EndpointDefaults, Errors>,
  ): EndpointBase<Steps, ErrorsOver<Errors, Config>>
}

/** The type of `endpoint`. */
export type EndpointBuilder = EndpointBase & { with: WithConfig<[], {}> }

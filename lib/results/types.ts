import type {
  Applied,
  Effect,
  Gives,
  MethodOptions,
  MethodSelector,
  Misfit,
  ResultEffect,
} from '../index.js'
import type { OutputOf, StandardSchema } from '../schema/standard.js'

/** What a function under `toOutcome` returns. */
export type Outcome<Value> = { ok: true; value: Value } | { ok: false; error: unknown }

/** The effect of `toOutcome`. */
export interface OutcomeEffect extends Effect {
  gives: Gives<ResultEffect<unknown, Outcome<Awaited<this['result']>>>, this['result']>
}

/** The effect of `mapEach`. */
export interface EachEffect<Item, Mapped> extends Effect {
  gives: [Awaited<this['result']>] extends [Items<Item>]
    ? Gives<ResultEffect<unknown, Each<Awaited<this['result']>, Mapped>>, this['result']>
    : Misfit<['mapEach takes an iterable of', Item, 'but the function gives', this['result']]>
}

/** Before TypeScript 5.6, a generator that takes values is no `Iterable`. */
type Items<Item> =
  | Iterable<Item>
  | AsyncIterable<Item>
  | Generator<Item, any, any>
  | AsyncGenerator<Item, any, any>

type Each<Source, Mapped> = unknown extends Source
  ? any
  : Source extends readonly unknown[]
    ? Mapped[]
    : Source extends AsyncGenerator<unknown, infer Last, infer Sent>
      ? AsyncGenerator<Awaited<Mapped>, Known<Last, void>, Known<Sent, unknown>>
      : Source extends AsyncIterable<unknown>
        ? AsyncGenerator<Awaited<Mapped>, void, unknown>
        : Source extends Generator<unknown, infer Last, infer Sent>
          ? Generator<Mapped, Known<Last, void>, Known<Sent, unknown>>
          : Generator<Mapped, void, unknown>

/** `Generator<Item>` leaves its other types open. */
type Known<Type, Otherwise> = unknown extends Type ? Otherwise : Type

/** A decorator whose effect follows from its param. */
type Generic<Takes> = Takes & {
  with: Takes
  methods(selector: MethodSelector, options?: MethodOptions): Generic<Takes>
}

export type MapResult = Generic<
  <Result = any, Mapped = unknown>(
    f: (result: Result) => Mapped,
  ) => Applied<ResultEffect<Result, Mapped>>
>

export type MapEach = Generic<
  <Item = any, Mapped = unknown>(f: (item: Item) => Mapped) => Applied<EachEffect<Item, Mapped>>
>

export type Returns = Generic<
  <Schema extends StandardSchema>(
    schema: Schema,
  ) => Applied<ResultEffect<unknown, OutputOf<Schema>>>
>

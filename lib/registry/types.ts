import type { Effect, Settled, Stacked, Unchanged } from '../builders/effects.js'
import type { Applied, Transparent } from '../builders/forms.js'
import type { AnyFunction } from '../values.js'
import type { ClosedPipeline, IsClosed, Reshaping, SupplyingPipeline } from './supplies.js'

/** A decorator of ours that needs no more params, or anybody's plain `fn => fn` wrapper. */
export type PipelineStep =
  | { readonly '~effect': Effect }
  | (((fn: AnyFunction) => Function) & { with?: never })

/** What a registry holds: a step, or a decorator that a stored step will pass params to. */
export type Entry = PipelineStep | { with(...params: never): unknown }

/** A step in the form that JSON can hold: a name, or a name and its params. */
export type StoredStep = string | readonly [name: string, ...params: unknown[]]

/** Where an entry stands among the others. The names need not be registered. */
export interface Ordering {
  /** The entries that this one runs outside of. */
  before?: string | readonly string[] | undefined
  /** The entries that this one runs inside of. */
  after?: string | readonly string[] | undefined
}

type EffectOf<Step> = Step extends { readonly '~effect': infer E extends Effect }
  ? E
  : Step extends { with(...params: never): { readonly '~effect': infer E extends Effect } }
    ? E
    : Unchanged

type OnResults<Steps extends readonly unknown[]> = [EffectOf<Steps[number]>] extends [Unchanged]
  ? Applied<[Extract<EffectOf<Steps[number]>, Settled>] extends [never] ? Unchanged : Settled>
  : Applied<Stacked<{ [Index in keyof Steps]: EffectOf<Steps[Index]> }>>

/** The decorator that an array of steps makes. */
export type Pipeline<Steps extends readonly unknown[]> = [Reshaping<Steps[number]>] extends [never]
  ? OnResults<Steps>
  : IsClosed<Steps> extends true
    ? ClosedPipeline<Steps>
    : SupplyingPipeline<Steps> & OnResults<Steps>

type NameIn<Step> = Step extends readonly [infer Name, ...unknown[]] ? Name : Step

type EntryFor<Entries, Step> = NameIn<Step> extends keyof Entries ? Entries[NameIn<Step>] : unknown

type StepsFor<Entries> = {
  [Name in keyof Entries]:
    | (Entries[Name] extends { with(...params: infer Params): unknown }
        ? readonly [Name, ...Params]
        : readonly [Name])
    | (Entries[Name] extends PipelineStep ? Name : never)
}[keyof Entries]

/** A literal name is checked against the entries. A plain string is left to run time. */
type Checked<Entries, Step> = [keyof Entries] extends [never]
  ? Step
  : string extends NameIn<Step>
    ? Step
    : StepsFor<Entries>

/** Named decorators, in an order. */
export interface Registry<Entries = {}> {
  /**
   * Adds an entry, and returns the function that removes it again.
   * @example const undo = registry.add('audit', audit, { after: 'auth' })
   */
  add(this: void, name: string, entry: Entry, ordering?: Ordering): () => void
  /** Removes an entry, and tells whether it was there. */
  remove(this: void, name: string): boolean
  /** The names of the entries, outermost first. */
  names(this: void): string[]
  /**
   * Makes one decorator of the named entries, in the order written. Later changes do not
   * show in it.
   * @example registry.pipeline(['auth', ['retry', { times: 5 }]])
   */
  pipeline<const Steps extends readonly StoredStep[]>(
    this: void,
    steps: Steps & NoInfer<{ readonly [Index in keyof Steps]: Checked<Entries, Steps[Index]> }>,
  ): Pipeline<{ [Index in keyof Steps]: EntryFor<Entries, Steps[Index]> }>
  /** The decorator that runs whatever is registered at the time of each call. */
  readonly all: Transparent
}

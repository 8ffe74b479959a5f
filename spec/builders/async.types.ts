// The types of decorators over promises, thenables and async generators.

import { expectTypeOf } from 'expect-type'
import {
  codecoration,
  decoration,
  deferred,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
  type Decorator,
} from 'predecorate'
import { inject } from 'predecorate/inject'

export const authorized = predecoration(async () => {})
export const audited = postdecoration(async (result) => result)
export const reported = errordecoration(async () => {})
export const locked = decoration(async (call) => call.proceed())
export const paused = codecoration(function* (call) {
  yield Promise.resolve()
  return yield* call
})
export const queued = deferred(
  (fn) =>
    async (...args) =>
      fn(...args),
)
export const withUser = inject({ user: async () => 'ada' })
export const all = pipeline(authorized, audited, reported, locked, paused, queued)
export const timed = codecoration(function* (call) {
  return yield* call
})
const rounded = postdecoration((n: number) => Math.round(n))
const orNull = errordecoration((error, call) => call.answer(null))

// Async hooks of each kind fit generic async methods, and async generators.
export class Repository<Row> {
  rows: Row[] = []
  @authorized
  @audited
  @reported
  @locked
  @paused
  @queued
  @all
  @withUser
  async first(user?: string): Promise<Row> {
    return this.rows[0]!
  }
  @all async pick<Key extends keyof Row>(key: Key): Promise<Row[Key][]> {
    return this.rows.map((row) => row[key])
  }
  @authorized
  @audited
  @reported
  @locked
  @paused
  @queued
  @all
  @withUser
  async *each(user?: string) {
    yield* this.rows
  }
  @authorized async *declared(): AsyncIterable<Row> {
    yield* this.rows
  }
  // @ts-expect-error: a row is no number
  @rounded async mistyped(): Promise<Row> {
    return this.rows[0]!
  }
  // @ts-expect-error: null is no row
  @orNull async notNullable(): Promise<Row> {
    return this.rows[0]!
  }
  // @ts-expect-error: it would give a promise
  @authorized sync(): Row {
    return this.rows[0]!
  }
  // @ts-expect-error: it would give a promise
  @authorized *syncEach() {
    yield 1
  }
}

declare const numbers: () => AsyncGenerator<number, void, unknown>
expectTypeOf(all(numbers)).toEqualTypeOf<typeof numbers>()
expectTypeOf(
  postdecoration(async (rows: AsyncIterable<number>) => [rows])(numbers)(),
).toEqualTypeOf<Promise<AsyncIterable<number>[]>>()

// A real promise keeps its members, unless a hook waits before it is made.
interface Cancelable<Value> extends Promise<Value> {
  cancel(): void
}
declare const download: () => Cancelable<string>
timed(download)().cancel()
errordecoration(() => {})(download)().cancel()
postdecoration((result) => result)(download)().cancel()
expectTypeOf(authorized(download)()).toEqualTypeOf<Promise<string>>()
expectTypeOf(locked(download)()).toEqualTypeOf<Promise<string>>()

// A lazy thenable is run by a layer that waits for it, and only then loses its members.
interface Builder extends PromiseLike<string[]> {
  limit(count: number): Builder
}
interface TaggedBuilder extends Promise<string[]> {
  readonly [Symbol.toStringTag]: 'QueryPromise'
  limit(count: number): TaggedBuilder
}
declare const query: () => Builder
declare const tagged: () => TaggedBuilder
expectTypeOf(timed(query)()).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(timed(tagged)()).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(errordecoration(() => {})(query)()).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(reported(query)()).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(postdecoration((result) => result)(query)()).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(
  pipeline(
    predecoration(() => {}),
    timed,
  )(query)(),
).toEqualTypeOf<Promise<string[]>>()
predecoration(() => {})(query)().limit(1)
postdecoration((result) => result, { awaits: false })(query)().limit(1)
export const passedOn = <Fn extends () => void>(fn: Fn): Fn => timed(fn)
export const plain: Decorator = timed
expectTypeOf(timed((times = 1) => times)).toEqualTypeOf<(times?: number) => number>()

// A default predicate stands for any other.
export const retry = decoration((call, { when }) => (when(null) ? call.proceed() : undefined), {
  options: { times: 3, when: (error: unknown) => true, later: async () => false },
})
retry({ when: (error) => error instanceof TypeError, later: async () => Math.random() > 0.5 })
// @ts-expect-error
retry({ when: () => 'yes' })

// So does a default that gives any other one literal.
export const labelled = postdecoration((result, call, { label, size }) => label().repeat(size()), {
  options: {
    label: () => 'x',
    size: () => 1,
    later: async () => 'x',
    level: (): 'low' | 'high' => 'low',
    width: (): `${number}px` => '1px',
  },
})
declare const text: string
labelled({ label: () => text, size: () => text.length, later: async () => text })
// @ts-expect-error
labelled({ label: () => 5 })
// @ts-expect-error: a union stays as it is declared
labelled({ level: () => text })
// @ts-expect-error: and so does a pattern
labelled({ width: () => text })

// A switch cannot wait.
decoration((call) => call.proceed(), { enabled: () => process.env.DEBUG })
decoration((call) => call.proceed(), { enabled: (): any => true })
// @ts-expect-error
decoration((call) => call.proceed(), { enabled: async () => false })
// @ts-expect-error
decoration((call) => call.proceed(), { options: { a: 1 }, enabled: () => Promise.resolve(false) })

// An around hook proceeds with a list or by name.
decoration((call) => call.proceed({ page: 1 }))
// @ts-expect-error
decoration((call) => call.proceed('page'))

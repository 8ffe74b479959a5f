// The types of decorators that shape a member, and of generic helpers around a decorator.

import { debounce, memoize } from 'es-toolkit'
import { expectTypeOf } from 'expect-type'
import {
  applyDefaults,
  codecoration,
  createRegistry,
  decoration,
  deferred,
  errordecoration,
  perInstance,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'

export const debounced = perInstance((fn, ms: number = 100) => debounce(fn, ms))
export const memoized = deferred((fn) => memoize(fn))
export const bound = perInstance((fn) => fn)
export const counted = deferred((fn) =>
  Object.assign((...args: any[]) => fn(...args), { calls: 0 }),
)
export const watched = predecoration(() => {})

declare const save: (text: string) => number
declare function generic<T>(value: T): T

// Called as a function, a decorator keeps the members of its hook's function.
export const later = debounced(5)(save)
later.cancel()
debounced(save).flush()
debounced.with(5)(save).flush()
expectTypeOf(later).parameters.toEqualTypeOf<[text: string]>()
expectTypeOf(later('')).toEqualTypeOf<void>()
memoized(save).cache.clear()
expectTypeOf(memoized(generic)('a' as string)).toEqualTypeOf<string>()
expectTypeOf(counted((times = 1) => times)).parameters.toEqualTypeOf<[times?: number]>()
expectTypeOf(counted(save).calls).toEqualTypeOf<number>()
expectTypeOf(bound(generic)).toEqualTypeOf<typeof generic>()
watched(later).cancel()
debounced(memoized(save)).cache.clear()
// @ts-expect-error
later.cancle()
// @ts-expect-error
later(5)
// @ts-expect-error
debounced('soon')

export const piped = pipeline(watched, debounced(5), memoized)(save)
piped.cancel()
piped.cache.clear()
expectTypeOf(piped('')).toEqualTypeOf<void>()
createRegistry({ debounced }).pipeline(['debounced'])(save).cancel()

declare const isOn: boolean
const sometimes = deferred((fn) => memoize(fn), { enabled: isOn })
sometimes(save).cache?.clear()
// @ts-expect-error: the target may come back as it is
sometimes(save).cache.clear()

@(debounced(5).methods(['save'], { inherited: true }))
export class Editor {
  @debounced save() {}
  @debounced(500) @watched async upload(text: string) {}
  @memoized @bound @applyDefaults find<T>(value: T, page = 1) {
    return value
  }
  @pipeline(watched, debounced(5)) static sync() {}
  @memoized get size() {
    return 1
  }
  search = debounced(200)((text: string) => {})
  close() {
    this.search.cancel()
  }
  // @ts-expect-error: a debounced method has no result
  @debounced count() {
    return 1
  }
}

// The config.
predecoration(() => {}, { on: ['method', 'getter'], state: () => 0, per: 'function' })
predecoration((call, size: number) => {}, {
  check: (size) => size > 0 || expectTypeOf(size).toBeAny(),
})
predecoration(() => {}, { check: (size: number): unknown => size })
// @ts-expect-error
predecoration(() => {}, { on: ['property'] })
// @ts-expect-error
predecoration(() => {}, { state: () => 0, per: 'class' })
// @ts-expect-error
predecoration(() => {}, { check: async () => {} })
// @ts-expect-error
predecoration(() => {}, { options: { size: 1 }, check: ({ size }) => Promise.resolve(size) })
// @ts-expect-error
watched.methods(true, { inherit: true })

// A generic helper compiles, and its callers get their own types.
const retry = codecoration(function* (call, times = 3) {
  yield Promise.resolve()
  return yield* call
})
declare const expiry: (ms: number) => Promise<never>
const timeout = decoration((call, ms: number) => Promise.race([call.proceed(), expiry(ms)]))
const orNull = errordecoration((error, call) => call.answer(null))
const rounded = postdecoration((n: number) => Math.round(n))
type AsyncFunction = (...args: any[]) => Promise<any>

export const retrying = <F extends AsyncFunction>(fn: F) => retry(fn)
export const retryingTwice = <F extends AsyncFunction>(fn: F): F => retry(2)(timeout(5)(fn))
export const limited = <A extends unknown[], R>(fn: (...args: A) => Promise<R>) => timeout(5)(fn)
export const declared = <A extends unknown[], R>(
  fn: (...args: A) => Promise<R>,
): ((...args: A) => Promise<R>) => pipeline(retry, timeout(5))(fn)
export const anyResult = <A extends unknown[], R>(fn: (...args: A) => R) => timeout(5)(fn)
export const nullable = <A extends unknown[], R>(fn: (...args: A) => Promise<R>) => orNull(fn)
export const anyNullable = <A extends unknown[], R>(fn: (...args: A) => R) => orNull(fn)
export const anyRetried = <F extends (...args: any[]) => any>(fn: F) => retry(fn)
export const retriedAsync = <A extends unknown[], R>(fn: (...args: A) => Promise<R>) => retry(fn)
export const nullableAsync = <F extends AsyncFunction>(fn: F) => orNull(fn)
export const delayed = <F extends (...args: any[]) => void>(fn: F) => debounced(5)(fn)
export const cached = <F extends (...args: any[]) => any>(fn: F) => memoized(fn)

declare const load: (id: number) => Promise<string>
expectTypeOf(retrying(load)).toEqualTypeOf<typeof load>()
expectTypeOf(limited(load)).toEqualTypeOf<typeof load>()
expectTypeOf(anyResult(save)('')).toEqualTypeOf<Promise<number>>()
expectTypeOf(nullable(load)(1)).toEqualTypeOf<Promise<string | null>>()
delayed(save).cancel()
expectTypeOf(cached(save)('')).toEqualTypeOf<number>()
cached(save).cache.clear()
// @ts-expect-error: not every result is a number
export const rounding = <F extends AsyncFunction>(fn: () => Promise<keyof F>) => rounded(fn)

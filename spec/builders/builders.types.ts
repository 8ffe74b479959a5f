// Type specs are compiled and never run. A line under `@ts-expect-error` must not compile.

import { expectTypeOf } from 'expect-type'
import {
  codecoration,
  createRegistry,
  decoration,
  deferred,
  errordecoration,
  parameters,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'

// Exported, so that `declaration` has to name every type that they infer.
export const watched = predecoration(
  (call, label = 'debug') => void [call.named.id.length, label.length],
)
export const rounded = postdecoration((n: number, call, digits = 0) => Number(n.toFixed(digits)))
export const text = postdecoration((n: number) => n.toFixed())
export const refused = predecoration((call) => (call.args[0] ? undefined : call.answer(null)))
export const waiting = predecoration(async () => {})
export const orNull = errordecoration((error, call) => call.answer(null))
export const passing = decoration((call) => call.proceed())
export const timed = codecoration(function* (call) {
  return yield* call
})
export const pausing = codecoration(function* (call) {
  yield Promise.resolve()
  return yield* call
})
export const lazy = deferred(
  (fn, ms = 0) =>
    (...args) =>
      fn(ms.toFixed(), ...args),
)
export const retry = decoration(
  (call, { times, delay }) => (times > delay ? call.proceed() : undefined),
  {
    options: { times: 3, delay: 0 },
    positional: ['times'],
  },
)
export const keyed = predecoration((call, key: (value: string) => string) => void key(''), {
  params: 'required',
})
export const composed = pipeline(text, rounded(2), (fn) => fn)
export const registry = createRegistry({ retry, rounded, text, keyed, plain: (fn) => fn })

declare const count: (text: string) => number
declare const load: (id: number) => Promise<number>
declare function generic<T>(this: Date, value: T): T
declare function overloaded(value: string): string
declare function overloaded(value: number): number

// Params are typed from the hook or from the options.
watched('info')
rounded.with(2)
retry(5, { delay: 10 })
retry({ times: 5 })
retry()
keyed((value) => value.trim())(count)
// @ts-expect-error
watched(1)
// @ts-expect-error
rounded('2')
// @ts-expect-error
retry({ tims: 5 })
// @ts-expect-error
retry(5, { times: 5 })
// @ts-expect-error
retry(5, 10)
// @ts-expect-error
pipeline(predecoration((call, size: number) => void size))
// @ts-expect-error
decoration(() => {}, { options: { times: 3 }, positional: ['tims'] })

// A hook has its state, and only the members of its own kind of call.
predecoration((call) => void expectTypeOf(call.state).toEqualTypeOf<Set<string>>(), {
  state: () => new Set<string>(),
})
// @ts-expect-error
predecoration((call) => call.proceed())
// @ts-expect-error
postdecoration((result, call) => call.answer(result))

// A decorator that changes no type gives back exactly the function's type.
const unchanged = pipeline(
  watched,
  passing,
  timed,
  lazy,
  retry(5),
  registry.all,
  parameters('a'),
  (fn) => fn,
)
expectTypeOf(unchanged(generic)).toEqualTypeOf<typeof generic>()
expectTypeOf(watched(overloaded)).toEqualTypeOf<typeof overloaded>()
expectTypeOf(postdecoration((result) => result)(generic)).toEqualTypeOf<typeof generic>()
expectTypeOf(rounded(overloaded)).toEqualTypeOf<typeof overloaded>()
expectTypeOf(watched((times = 1) => times)).toEqualTypeOf<(times?: number) => number>()
export const passedOn = <Fn extends () => void>(fn: Fn): Fn => watched(fn)
declare const genericAsync: <T>(value: T) => Promise<T>
expectTypeOf(waiting(genericAsync)).toEqualTypeOf<typeof genericAsync>()
expectTypeOf(pausing(load)).toEqualTypeOf<typeof load>()
expectTypeOf(refused((): string | null => '')).toEqualTypeOf<() => string | null>()

// A result, an answer and a promise show in the type.
expectTypeOf(text(count)).toEqualTypeOf<(text: string) => string>()
expectTypeOf(text(load)).toEqualTypeOf<(id: number) => Promise<string>>()
expectTypeOf(text((times = 1) => times)).toEqualTypeOf<(times?: number) => string>()
expectTypeOf(
  text(function (n: number) {
    return n
  }),
).toEqualTypeOf<(n: number) => string>()
expectTypeOf(text(Object.assign(count, { route: '/' })).route).toEqualTypeOf<string>()
expectTypeOf(refused(count)('')).toEqualTypeOf<number | null>()
expectTypeOf(orNull(load)(1)).toEqualTypeOf<Promise<number | null>>()
expectTypeOf(waiting(count)('')).toEqualTypeOf<Promise<number>>()
expectTypeOf(pausing(count)('')).toEqualTypeOf<number | Promise<number>>()
expectTypeOf(decoration(async (call) => call.proceed())(count)('')).toEqualTypeOf<Promise<number>>()
expectTypeOf(postdecoration(async (n: number) => [n])(count)('')).toEqualTypeOf<Promise<number[]>>()
expectTypeOf(postdecoration((n: number) => [n], { enabled: () => true })(count)('')).toEqualTypeOf<
  number | number[]
>()
expectTypeOf(
  postdecoration((p: Promise<number>) => p.then(String), { awaits: false })(load)(1),
).toEqualTypeOf<Promise<string>>()
expectTypeOf(composed(load)).toEqualTypeOf<(id: number) => Promise<string>>()
expectTypeOf(pipeline(waiting, refused, composed)(count)('')).toEqualTypeOf<
  Promise<string | null>
>()

// A post hook takes only the results that it is written for.
// @ts-expect-error
rounded(() => 'text')
// @ts-expect-error
rounded(2)(async () => 'text')
// @ts-expect-error
pipeline(rounded, text)(count)

// A registry types its literal names, and leaves strings to run time.
declare const stored: (string | [string, ...unknown[]])[]
declare const name: string
expectTypeOf(
  registry.pipeline(['text', ['rounded', 2], ['retry', { times: 5 }], 'plain'])(count)(''),
).toEqualTypeOf<string>()
expectTypeOf(registry.pipeline(stored)(generic)).toEqualTypeOf<typeof generic>()
expectTypeOf(registry.pipeline(JSON.parse('[]'))(generic)).toEqualTypeOf<typeof generic>()
registry.pipeline([name, [name, 1], 'retry'])
createRegistry().pipeline(['added later'])
registry.add('any name', watched, { after: 'anything' })
// @ts-expect-error
registry.pipeline(['retyr'])
// @ts-expect-error
registry.pipeline([['rounded', 'two']])
// @ts-expect-error
registry.pipeline(['keyed'])

// `@` takes a hook that keeps a member's type, and no other.
export class Members {
  @watched @watched('info') @retry(5) @timed @lazy @registry.all anything<T>(value: T) {
    return value
  }
  @rounded @rounded(2) sync() {
    return 1
  }
  @rounded @waiting @pausing async later() {
    return 1
  }
  @rounded literals(coupon: string) {
    return coupon ? 8.99 : 9.99
  }
  @rounded async laterLiterals(coupon: string) {
    return coupon ? 8.99 : 9.99
  }
  @rounded get getter() {
    return 1
  }
  @refused @orNull nullable(): number | null {
    return 1
  }
  // @ts-expect-error
  @text changed() {
    return 1
  }
  // @ts-expect-error
  @rounded(2) mistyped() {
    return ''
  }
  // @ts-expect-error
  @rounded get mistypedGetter() {
    return ''
  }
  // @ts-expect-error
  @waiting madeAsync(): void {}
  // @ts-expect-error
  @refused notNullable() {
    return 1
  }
  // @ts-expect-error
  @keyed withoutParams() {}
}

const everyMethod = rounded(2).methods(true)
@everyMethod
@watched
export class Whole {}

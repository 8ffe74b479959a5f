import { expectTypeOf } from 'expect-type'
import { pipeline } from 'predecorate'
import { mapEach, mapResult, returns, toOutcome, whenDone, type Outcome } from 'predecorate/results'
import { z } from 'zod'

export const text = mapResult((n: number) => n.toFixed())
export const texts = mapEach((n: number) => n.toFixed())
export const user = returns(z.object({ id: z.number() }))
export const safely = pipeline(toOutcome, texts)

expectTypeOf(text(() => 1)()).toEqualTypeOf<string>()
expectTypeOf(text(async () => 1)()).toEqualTypeOf<Promise<string>>()
expectTypeOf(mapResult((row) => Number(row.id))(() => ({ id: 1 }))()).toEqualTypeOf<number>()
expectTypeOf(texts(async () => [1])()).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(texts(() => new Set([1]))()).toEqualTypeOf<Generator<string, void, unknown>>()
expectTypeOf(
  texts(async function* () {
    yield 1
  })(),
).toEqualTypeOf<AsyncGenerator<string, void, unknown>>()
expectTypeOf(user(async (): Promise<unknown> => 1)()).toEqualTypeOf<Promise<{ id: number }>>()
expectTypeOf(user((): unknown => 1)()).toEqualTypeOf<{ id: number }>()
expectTypeOf(user(() => JSON.parse(''))()).toEqualTypeOf<{ id: number }>()
expectTypeOf(texts(() => JSON.parse(''))()).toBeAny()
expectTypeOf(toOutcome(() => 1)()).toEqualTypeOf<Outcome<number>>()
expectTypeOf(safely(async () => [1])()).toEqualTypeOf<Promise<Outcome<string[]>>>()

// @ts-expect-error
text(() => 'text')
// @ts-expect-error
texts(() => ['text'])
// @ts-expect-error
texts(() => 1)
// @ts-expect-error
returns(Number)

export class Store {
  @mapEach(Math.round) prices() {
    return [1.5]
  }
  // @ts-expect-error
  @toOutcome changed() {
    return 1
  }
}

// whenDone returns the type that it got, and mapEach keeps what a generator takes and returns.
declare const dialogue: () => Generator<number, 'over', string>
expectTypeOf(whenDone(dialogue(), () => {})).toEqualTypeOf<Generator<number, 'over', string>>()
expectTypeOf(whenDone(Promise.resolve(new Response()), () => {})).toEqualTypeOf<Promise<Response>>()
whenDone([1], ({ how, error }) => {
  expectTypeOf(how).toEqualTypeOf<'finished' | 'failed' | 'cancelled'>()
  expectTypeOf(error).toBeUnknown()
})
expectTypeOf(mapEach((n: number) => [n])(dialogue)()).toEqualTypeOf<
  Generator<number[], 'over', string>
>()

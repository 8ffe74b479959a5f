import { expectTypeOf } from 'expect-type'
import { pipeline, postdecoration, predecoration } from 'predecorate'
import { inject } from 'predecorate/inject'

export const withLocale = predecoration((call, locale = 'en') => ({ locale }), {
  supplies: ['locale'],
})
export const withTenant = predecoration(async () => ({ tenant: 7 }), { supplies: ['tenant'] })
const text = postdecoration((n: number) => n.toFixed())
export const services = pipeline(inject({ now: () => new Date() }), withLocale('de'))

// A pipeline gathers the keys of its steps, nested or not.
export const report = pipeline(
  text,
  services,
  withTenant,
  inject({ db: () => new Map<number, number>() }),
)((id: number, { now, locale, tenant, db }) => {
  expectTypeOf(now).toEqualTypeOf<Date>()
  expectTypeOf(locale).toEqualTypeOf<string>()
  expectTypeOf(tenant).toEqualTypeOf<number>()
  expectTypeOf(db).toEqualTypeOf<Map<number, number>>()
  return id
})
expectTypeOf(report(1)).toEqualTypeOf<Promise<string>>()
void report(1, { now: new Date() })
// @ts-expect-error
void report('one')
// @ts-expect-error
void report(1, { now: 'today' })
// @ts-expect-error: the post hook takes a number
pipeline(text, services)(({ locale }) => locale)

// A key that no step supplies stays the caller's.
const noted = services(({ note, now }: { note: string; now: Date }) => note + now.toJSON())
noted({ note: '' })
// @ts-expect-error
noted()

// A parameter with a default keeps the type of that default, wherever it stands.
expectTypeOf(services((now = new Date()) => now)).toEqualTypeOf<(now?: Date) => Date>()
expectTypeOf(services((page = 1, now?: Date) => page)(2)).toEqualTypeOf<number>()
expectTypeOf(services((now: Date, page = 1) => page)(new Date(), 2)).toEqualTypeOf<number>()
expectTypeOf(services((q: string, page = 1, now = new Date()) => now)('', 2)).toEqualTypeOf<Date>()
expectTypeOf(services((q: string, { now = new Date() } = {}) => now)('')).toEqualTypeOf<Date>()
expectTypeOf(services((q: string, options = { n: 1 }) => options.n)('')).toEqualTypeOf<number>()

// Functions without those keys, generic code and methods are left as they are.
declare function generic<T>(value: T, now?: Date): T
expectTypeOf(services(generic)).toEqualTypeOf<typeof generic>()
export const passedOn = <Fn extends () => void>(fn: Fn): Fn => services(fn)
export class Reports {
  @services @withLocale show(id: number, now?: Date) {
    return id
  }
}

import { expectTypeOf } from 'expect-type'
import dek, { dek2 } from 'predecorate/dek'
import { xmod } from 'predecorate/xmod'

export const before = dek((pfunc, label = 'dull', verbose = false) =>
  verbose ? label.trim() : pfunc(),
)
export const counted = dek({ methods: true })((pfunc) => pfunc.args.length)
export const later = dek2(
  (func, ms = 0) =>
    (...args) =>
      func(ms.toFixed(), ...args),
)
export const constant = dek((func) => () => func.name, { defer: true })

declare function generic<T>(value: T): T
expectTypeOf(before('x', { verbose: true })(generic)).toEqualTypeOf<typeof generic>()
expectTypeOf(later(5)(generic)).toEqualTypeOf<typeof generic>()
expectTypeOf(counted(() => '')()).toEqualTypeOf<number>()
expectTypeOf(constant(() => 1)()).toEqualTypeOf<string>()
// @ts-expect-error
before(1)
// @ts-expect-error
dek({ methods: 1 })

export class Forms {
  @before @before() @before('x') @before({ label: 'x' }) @before('x', { verbose: true }) all() {}
}

export const greet = xmod((name: string) => name, { A_CONSTANT: 23 })
expectTypeOf(greet('a')).toEqualTypeOf<string>()
expectTypeOf(greet.A_CONSTANT).toEqualTypeOf<number>()
expectTypeOf(xmod(new Map<string, number>(), { size: 'large' }).size).toEqualTypeOf<number>()
expectTypeOf(
  xmod(new Map<string, number>(), { size: 'large' }, { properties: ['size'] }).size,
).toEqualTypeOf<string>()
expectTypeOf(xmod([1], { exports: { unit: 'm' } }).unit).toEqualTypeOf<string>()
// @ts-expect-error
xmod(5, {})
// @ts-expect-error
void xmod(new Set(), {}, { omit: ['clear'] }).clear

@xmod.into({ exports: {} })
export class Installed {}

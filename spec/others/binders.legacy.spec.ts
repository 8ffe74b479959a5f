import { expect } from 'chai'
import { createRequire } from 'node:module'
import { postdecoration, predecoration, signatureOf } from 'predecorate'
import { inject } from 'predecorate/inject'

const require = createRequire(import.meta.url)

const doubled = predecoration((call) => call.args.map((n) => n * 2))
const plusOne = postdecoration((n: number) => n + 1)

/** Returns only `{ value }`, as many hand-written decorators do. */
const negated = (
  owner: object,
  key: string,
  { value }: PropertyDescriptor,
): PropertyDescriptor => ({
  value(...args: unknown[]) {
    return -value.apply(this, args)
  },
})
const shown = (owner: object, key: string, descriptor: PropertyDescriptor): PropertyDescriptor => ({
  enumerable: true,
})

describe('beside a legacy decorator that returns part of a descriptor', () => {
  it('both apply, in either order', () => {
    class Sums {
      @doubled @negated above(n: number) {
        return n + 1
      }
      @negated @doubled below(n: number) {
        return n + 1
      }
      @doubled @negated static shared(n: number) {
        return n + 1
      }
      @doubled @shown @plusOne between(n: number) {
        return n
      }
    }
    const sums = new Sums()
    expect([sums.above(2), sums.below(2), Sums.shared(2), sums.between(2)]).to.eql([-5, -5, -5, 5])
    expect(Object.keys(Sums.prototype)).to.eql(['between'])
  })
})

const binders = {
  'autobind-decorator': require('autobind-decorator').boundMethod,
  'core-decorators': require('core-decorators').autobind,
}

for (const [name, bound] of Object.entries(binders)) {
  describe(`beside the binder of ${name}`, () => {
    const seen: unknown[] = []
    const watched = predecoration((call) => void seen.push([call.self, call.name, call.named]))

    class Counter {
      constructor(readonly base: number) {}
      @watched @doubled @plusOne @bound above(n: number) {
        return this.base + n
      }
      @bound @watched @doubled @plusOne below(n: number) {
        return this.base + n
      }
      @watched @doubled @bound @plusOne between(n: number) {
        return this.base + n
      }
      @watched @bound @inject({ user: () => 'ada' }) supplied(user?: string) {
        return user
      }
    }
    class Child extends Counter {
      @bound override above(n: number) {
        return -super.above(n)
      }
    }

    for (const key of ['above', 'below', 'between'] as const) {
      it(`the hooks run around the method, which stays bound and the same: ${key}`, () => {
        const [a, b] = [new Counter(10), new Counter(20)]
        const [first, second] = [a[key], b[key]]
        seen.length = 0
        expect([first(1), second(2), a[key](1)]).to.eql([13, 25, 13])
        expect(seen[1]).to.eql([b, key, { n: 2 }])
        expect(a[key]).to.equal(first).and.not.equal(second)
        expect(Counter.prototype[key].call(b, 1)).to.equal(23)
      })
    }

    it('super runs the hooks once, and a supplied name stays known', () => {
      const { above } = new Child(10)
      expect([above(1), above(1)]).to.eql([-13, -13])
      expect(signatureOf(new Counter(0).supplied)![0]).to.include({
        name: 'user',
        suppliedBy: 'inject',
      })
    })
  })
}

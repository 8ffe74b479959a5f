import 'reflect-metadata'
import { applyDecorators, Get, SetMetadata } from '@nestjs/common'
import { MetadataScanner } from '@nestjs/core'
import { expect } from 'chai'
import { createRequire } from 'node:module'
import { DecorationError, perInstance, predecoration } from 'predecorate'
import sinon from 'sinon'

const require = createRequire(import.meta.url)
const { boundMethod } = require('autobind-decorator')

const counted = perInstance((fn) => {
  const counting = (n: number) => fn(n + 100 * ++counting.count)
  counting.count = 0
  return counting
})
const countOf = (fn: Function) => Reflect.get(fn, 'count')
const doubled = predecoration((call) => call.args.map((n) => n * 2))

/** Returns a new descriptor, and so drops the getter that binds. */
const negated = (owner: object, key: string, descriptor: PropertyDescriptor) => ({
  ...descriptor,
  value(this: unknown, n: number): any {
    return -descriptor.value.call(this, n)
  },
})
function listed(owner: object, key: string, descriptor: PropertyDescriptor): void {
  Object.assign(descriptor, { enumerable: true, note: 'listed' })
}

describe("perInstance beside other people's legacy decorators", () => {
  let warn: sinon.SinonStub
  beforeEach(() => (warn = sinon.stub(console, 'warn')))
  afterEach(() => warn.restore())

  class Sums {
    constructor(readonly base: number) {}
    @negated @counted replaced(n: number) {
      return this.base + n
    }
    @doubled @negated @counted restored(n: number) {
      return this.base + n
    }
    @listed @counted enumerable(n: number) {
      return this.base + n
    }
    @counted @boundMethod aboveBinder(n: number) {
      return this.base + n
    }
    @doubled @boundMethod @counted belowBinder(n: number) {
      return this.base + n
    }
    @applyDecorators(SetMetadata('role', 'clerk'), counted, SetMetadata('scope', 'sums'))
    composed(n: number) {
      return this.base + n
    }
  }

  it('runs a decorator that returns a new descriptor, and says that the method is not bound', () => {
    const [a, b] = [new Sums(10), new Sums(20)]
    expect([a.replaced(1), a.replaced(1), b.replaced(1)]).to.eql([-111, -211, -121])
    expect(() => a.replaced.call(undefined, 1)).to.throw(DecorationError, 'could not be bound')
  })

  it('binds again where one of ours stands above that decorator', () => {
    const { restored } = new Sums(10)
    expect([restored(1), countOf(restored)]).to.eql([-112, 1])
  })

  it('lets a decorator change the descriptor', () => {
    const { enumerable } = new Sums(10)
    expect([enumerable(1), Object.keys(Sums.prototype)]).to.eql([111, ['enumerable']])
  })

  it('works above and below autobind-decorator', () => {
    const [a, b] = [new Sums(10), new Sums(20)]
    const methods = [a.aboveBinder, a.aboveBinder, b.aboveBinder, a.belowBinder, b.belowBinder]
    expect(methods.map((method) => method(1))).to.eql([111, 211, 121, 112, 122])
  })

  it("works in NestJS's applyDecorators, and keeps the metadata from above and below", () => {
    const sums = new Sums(10)
    expect([sums.composed(1), sums.composed(1)]).to.eql([111, 211])
    expect(['role', 'scope'].map((key) => Reflect.getMetadata(key, sums.composed))).to.eql([
      'clerk',
      'sums',
    ])
  })

  it('is found by the scan of NestJS wherever it stands beside a route', () => {
    @counted.methods(['chosen'])
    class Routes {
      @Get('above') @counted above(n: number) {
        return n
      }
      @counted @Get('below') below(n: number) {
        return n
      }
      @doubled @Get('between') @counted between(n: number) {
        return n
      }
      @Get('chosen') chosen(n: number) {
        return n
      }
    }
    const names = new MetadataScanner().getAllMethodNames(Routes.prototype)
    const routes: any = new Routes()
    expect(names).to.eql(['above', 'below', 'between', 'chosen'])
    expect(names.map((name) => Reflect.getMetadata('path', routes[name]))).to.eql(names)
    expect(names.map((name) => routes[name](1))).to.eql([101, 101, 102, 101])
    expect(Object.getOwnPropertyDescriptor(Routes.prototype, 'above')).to.include({
      writable: true,
      enumerable: false,
    })
  })

  it('warns once of the properties that an unbound method lacks, and not for a bound one', () => {
    class Counts {
      @negated @counted replaced(n: number) {
        return n
      }
      @counted bound(n: number) {
        return n
      }
    }
    Counts.prototype.bound.call(new Counts(), 1)
    expect(warn.called).to.equal(false)
    for (const counts of [new Counts(), new Counts()]) counts.replaced(1)
    expect(warn.args).to.have.length(1)
    expect(warn.args[0]![0]).to.include(
      'on replaced: the method could not be bound, and so lacks count',
    )
  })

  it('names the fix where an override calls it without an instance', () => {
    class Override extends Sums {
      override enumerable(n: number) {
        return super.enumerable(n)
      }
    }
    const { enumerable } = new Override(10)
    expect(() => enumerable(1)).to.throw(DecorationError, 'decorate the method that overrides it')
  })
})

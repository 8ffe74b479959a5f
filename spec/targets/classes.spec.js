import { expect } from 'chai'
import { deferred, layersOf, pipeline, postdecoration, predecoration, unwrap } from 'predecorate'
import 'reflect-metadata'
import sinon from 'sinon'
import { expectMisuse, raise, thrownBy } from '../support/errors.js'

const watched = predecoration(() => {})
const mark = Symbol('mark')

function shop() {
  class Base {
    inherited() {}
  }
  return class Shop extends Base {
    static field = () => {}
    static open() {}
    getA() {}
    getB() {}
    _hidden() {}
    [mark]() {}
    get total() {
      return 1
    }
  }
}

const decoratedIn = (Class) =>
  [Class.prototype, Class, Object.getPrototypeOf(Class).prototype]
    .flatMap((owner) =>
      Reflect.ownKeys(owner).map((key) => Object.getOwnPropertyDescriptor(owner, key)),
    )
    .map(({ value, get }) => value ?? get)
    .filter((member) => typeof member === 'function' && layersOf(member).length > 0)
    .map(({ name }) => name)

describe('methods', () => {
  beforeEach(() => sinon.stub(console, 'warn'))
  afterEach(() => sinon.restore())

  const choices = [
    [true, ['getA', 'getB', '[mark]', 'open']],
    [false, []],
    ['get', ['getA', 'getB']],
    ['', ['getA', 'getB', '_hidden', '[mark]', 'open']],
    [/^get/g, ['getA', 'getB']],
    [
      ['getB', mark, 'constructor', 'total', 'inherited'],
      ['getB', '[mark]'],
    ],
    [(name, method) => name === 'open' && method.name === name, ['open']],
  ]
  for (const [index, [methods, names]] of choices.entries()) {
    it(`chooses own methods in place: selector ${index + 1}`, () => {
      for (const decorator of [
        predecoration(() => {}, { methods }),
        watched(1).methods(methods),
        watched.methods(methods)(1),
      ]) {
        const Shop = shop()
        expect(decorator(Shop)).to.equal(Shop)
        expect(decoratedIn(Shop)).to.eql(names)
        expect(Object.keys(Shop.prototype)).to.eql([])
      }
    })
  }

  it('works on a pipeline, and on a class compiled for ES5', () => {
    function Old() {}
    Old.prototype.one = () => 1
    const plus = postdecoration((n, call, by) => n + by)
    expect(new (pipeline(plus(1), plus(10)).methods(true)(Old))().one()).to.equal(12)
  })

  it('leaves a plain function to be decorated as one', () => {
    const fn = function () {
      return 1
    }
    expect(postdecoration((n) => n + 1, { methods: true })(fn)()).to.equal(2)
  })

  it('leaves the class as it was when one method cannot be decorated', () => {
    const refusal = new Error('not this one')
    const picky = deferred((fn) => (fn.name === 'open' ? raise(refusal) : fn))
    const Shop = shop()
    expect(thrownBy(() => pipeline(picky, watched).methods(true)(Shop))).to.equal(refusal)
    expectMisuse(
      () => watched.methods(true)(Object.freeze(Shop)),
      'BAD_TARGET',
      'Shop',
      'open is frozen',
    )
    expect(decoratedIn(Shop)).to.eql([])
  })
})

describe('a class decorated without methods', () => {
  class Money {
    static made = 0
    #cents
    constructor(cents) {
      this.#cents = cents
      Money.made++
    }
    get cents() {
      return this.#cents
    }
  }
  const Rounded = watched(predecoration(({ named }) => ({ cents: Math.round(named.cents) }))(Money))

  it('runs the hooks around construction, and stays a class', () => {
    class Euro extends Rounded {}
    expect(new Rounded(1.6))
      .to.be.instanceOf(Money)
      .and.instanceOf(Rounded)
      .and.include({ cents: 2, constructor: Money })
    expect(new Euro(2.4)).to.be.instanceOf(Euro).and.include({ cents: 2 })
    expect([Rounded.name, Rounded.length, unwrap(Rounded)]).to.eql(['Money', 1, Money])
    expect(() => Rounded(1)).to.throw(TypeError, 'new')
  })

  it('shares its statics and has its metadata', () => {
    Rounded.made = 10
    new Rounded(1)
    expect([Rounded.made, Money.made]).to.eql([11, 11])
    Reflect.defineMetadata('path', '/money', Money)
    expect(Reflect.getMetadata('path', watched(Money))).to.equal('/money')
  })

  it('shows metadata that was put on the wrapper through instance.constructor', () => {
    const Guarded = watched(class {})
    Reflect.defineMetadata('guards', ['auth'], Guarded)
    expect(Reflect.getMetadata('guards', new Guarded().constructor)).to.eql(['auth'])
  })

  it('may be frozen', () => {
    const Frozen = Object.freeze(class Frozen {})
    expect(new (watched(Frozen))()).to.be.instanceOf(Frozen)
    expect(unwrap(watched(watched(Frozen)))).to.equal(Frozen)
  })

  it('hands a thenable instance to a post hook as it is', () => {
    class Query {
      then() {
        expect.fail('the query was run')
      }
    }
    expect(new (postdecoration(Object.freeze)(Query))()).to.be.instanceOf(Query).and.frozen
  })

  it('rejects a hook that makes new return a promise or no object', () => {
    expectMisuse(
      () => new (postdecoration(() => 5)(Money))(1),
      'BAD_INSTANCE',
      'Money',
      'the number 5',
    )
    expectMisuse(
      () => new (predecoration(async () => raise(new Error()))(Money))(1),
      'BAD_INSTANCE',
      'a promise',
    )
  })

  it('goes to a deferred hook whole, and what comes back is used as it is', () => {
    const Sub = deferred((Class) => class Sub extends Class {})(Money)
    expect([Sub.name, Object.getPrototypeOf(Sub), layersOf(Sub)]).to.eql(['Sub', Money, []])
  })
})

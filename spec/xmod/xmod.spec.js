import { expect } from 'chai'
import { createRequire } from 'node:module'
import { inspect } from 'node:util'
import { xmod } from 'predecorate/xmod'
import { expectMisuse } from '../support/errors.js'

const require = createRequire(import.meta.url)

describe('xmod in a module file', () => {
  it('replaces module.exports, for require and for import', async () => {
    const greet = require('./modules/greet.cjs')
    expect([greet('you'), greet.A_CONSTANT, greet.ADDED_LATER]).to.eql(['hello you', 23, 24])
    expect(await import('./modules/greet.cjs')).to.include({ default: greet, A_CONSTANT: 23 })
  })

  it('installs a target with into, and returns it', () => {
    const Parser = require('./modules/parser.cjs')
    expect(new Parser()).to.be.instanceOf(Parser.Parser)
    expect(Parser.Parser).not.to.equal(Parser)
  })

  it('extends an ESM namespace, whose bindings stay live and read-only', async () => {
    const { default: counter } = await import('./modules/callable-counter.js')
    counter()
    expect(Object.assign({}, counter)).to.eql({ count: 1, increment: counter.increment })
    expect(Object.prototype.toString.call(counter)).to.equal('[object Function]')
    expect(Reflect.set(counter, 'count', 5)).to.equal(false)
  })
})

describe('an extended module', () => {
  it('is its function', () => {
    function greet(name) {
      return `${this} ${name}`
    }
    const module = xmod(Object.freeze(greet), { name: 'hidden' })
    expect([
      module.call('hi', 'you'),
      Reflect.apply(module, 'yo', ['you']),
      module.name,
      module.length,
    ]).to.eql(['hi you', 'yo you', 'greet', 1])
    expect([String(module), inspect(module)]).to.eql([String(greet), '[Function: greet]'])
    expect(Object.keys(Object.getOwnPropertyDescriptors(module))).to.eql([
      'length',
      'name',
      'prototype',
    ])
  })

  it('is its class', () => {
    class Shape {
      static #count = 0
      constructor() {
        this.target = new.target
      }
      static next() {
        return ++this.#count
      }
    }
    const module = xmod(Shape, {})
    class Square extends module {}
    Square.sides = 4
    expect(new module()).to.be.instanceOf(module).and.include({ target: Shape })
    expect(new Square()).to.be.instanceOf(module).and.instanceOf(Square)
    expect([new Shape() instanceof Square, module.next(), 'sides' in module]).to.eql([
      false,
      1,
      false,
    ])
  })

  it('is its list, frozen or not', () => {
    for (const list of [[1, Math.abs], Object.freeze([1, Math.abs])]) {
      const module = xmod(list, { unit: 'm' })
      expect([Array.isArray(module), module.length, [...module], module.at(1), module[1]]).to.eql([
        true,
        2,
        list,
        Math.abs,
        Math.abs,
      ])
      expect([Object.keys(module), JSON.stringify(module), inspect(module)]).to.eql([
        ['0', '1', 'unit'],
        '[1,null]',
        inspect(list),
      ])
      expect([
        0 in module,
        2 in module,
        'unit' in module,
        Reflect.deleteProperty(module, 'length'),
      ]).to.eql([true, false, true, false])
    }
  })

  it('is its Map, or its instance with private fields', () => {
    const map = xmod(new Map(), { unit: 'm' })
    map.set('a', 1)
    expect([
      map.size,
      [...map],
      map instanceof Map,
      map.constructor,
      map.get === map['get'],
    ]).to.eql([1, [['a', 1]], true, Map, true])

    class Safe {
      #code = 1
      get code() {
        return this.#code
      }
      set code(code) {
        this.#code = code
      }
    }
    expect(Object.assign(xmod(new Safe(), {}), { code: 2 }).code).to.equal(2)
  })

  it('is written where it would be read; a new name goes to the module, and an index does not', () => {
    const [list, exports] = [Object.assign([1], { both: 1, gone: 1 }), { both: 2, own: 2 }]
    const module = Object.assign(xmod(list, exports), { both: 3, own: 3, fresh: 3, 1: 3 })
    Object.defineProperty(module, 'defined', { value: 3, enumerable: true })
    delete module.gone
    expect([Object.fromEntries(Object.entries(list)), exports]).to.eql([
      { 0: 1, 1: 3, both: 3 },
      { both: 2, own: 3, fresh: 3, defined: 3 },
    ])
    Object.setPrototypeOf(module, null)
    expect(Object.getPrototypeOf(list)).to.equal(null)
  })

  it('takes properties from the module, and omitted names never from the extension', () => {
    const module = xmod(
      ['a', 'b'],
      { map: 'mine' },
      { properties: ['map'], omit: ['push', 'length', 0] },
    )
    expect([module.map, module.push, module.length, 'push' in module]).to.eql([
      'mine',
      undefined,
      undefined,
      false,
    ])
    expect(Object.keys(module)).to.eql(['1', 'map'])
  })

  it('cannot be frozen, and is unchanged by the attempt', () => {
    const module = xmod({}, {}, { omit: undefined })
    expect(() => Object.freeze(module)).to.throw(TypeError)
    expect(Reflect.defineProperty(module, 'a', { value: 1, configurable: false })).to.equal(false)
    expect(Object.assign(module, { a: 2 }).a).to.equal(2)
  })

  it('takes an object that merely exports the name exports as plain', () => {
    const namespace = { exports: ['a'], other: 1 }
    expect(xmod(() => {}, namespace).exports)
      .to.equal(namespace.exports)
      .and.eql(['a'])
  })
})

describe('xmod', () => {
  it('rejects bad input, and leaves the module as it was', () => {
    const exports = {}
    const module = { exports }
    expectMisuse(() => xmod(5, module), 'BAD_TARGET', 'the extension', 'the number 5')
    expectMisuse(() => xmod({}, null), 'BAD_TARGET', 'the module')
    expectMisuse(() => xmod({}, { exports: 1 }), 'BAD_TARGET', 'module.exports')
    expectMisuse(() => xmod({}, module, []), 'BAD_CONFIG')
    expectMisuse(() => xmod({}, module, { omit: 'a' }), 'BAD_CONFIG', 'omit must be a list')
    expectMisuse(() => xmod.into(module, { omitted: [] }), 'BAD_CONFIG', '"omitted"')
    expectMisuse(() => xmod.into({}), 'BAD_TARGET', 'export default xmod')
    expect(module.exports).to.equal(exports)
  })
})

// Compiled and run under both decorator standards.

import { expect } from 'chai'
import {
  applyDefaults,
  DecorationError,
  decoration,
  layersOf,
  perInstance,
  pipeline,
  predecoration,
  type AnyFunction,
} from 'predecorate'

function memoize(fn: AnyFunction) {
  const cache = new Map<string, unknown>()
  const run = (...args: unknown[]) => {
    const key = JSON.stringify(args)
    if (!cache.has(key)) cache.set(key, fn(...args))
    return cache.get(key)
  }
  return Object.assign(run, { cache })
}
const keysOf = (fn: unknown) => [...(fn as ReturnType<typeof memoize>).cache.keys()]

const memoized = perInstance((fn) => memoize(fn), { name: 'memoized', on: ['method', 'getter'] })
const bound = perInstance((fn) => fn, { name: 'bound' })
const limited = decoration((call) => (++call.state.calls > 2 ? 'limited' : call.proceed()), {
  name: 'limited',
  state: () => ({ calls: 0 }),
  per: 'function',
})
const noAdmin = predecoration((call) => void (call.named.role === 'admin' && call.answer('denied')))

describe('perInstance, on, per, inherited and applyDefaults beside each other', () => {
  it('gives a cache one entry for a default and for the same value', () => {
    class Pages {
      @applyDefaults @memoized load(page = 1) {
        return { page }
      }
    }
    const [a, b] = [new Pages(), new Pages()]
    const { load } = a
    expect(load()).to.equal(a.load(1))
    expect([keysOf(a.load), keysOf(b.load)]).to.eql([['[1]'], []])
  })

  it('shows a default to a guard, wherever the method is bound', () => {
    class Users {
      @bound @applyDefaults @noAdmin above(role = 'admin') {
        return role
      }
      @applyDefaults @bound @noAdmin between(role = 'admin') {
        return role
      }
      @applyDefaults @noAdmin @bound below(role = 'admin') {
        return role
      }
    }
    const { above, between, below } = new Users()
    for (const method of [above, between, below])
      expect([method(), method('guest')]).to.eql(['denied', 'guest'])
  })

  it("shares a state with per: 'function' above and below perInstance", () => {
    class Api {
      @limited @bound above() {
        return 'ok'
      }
      @bound @limited below() {
        return 'ok'
      }
    }
    for (const key of ['above', 'below'] as const)
      expect([1, 2, 3].map(() => new Api()[key]())).to.eql(['ok', 'ok', 'limited'])
  })

  it('gives each instance the state of a decorator that the hook of perInstance applies', () => {
    const inHook = perInstance((fn) => limited(fn))
    class Api {
      @inHook call() {
        return 'ok'
      }
    }
    expect([1, 2, 3].map(() => new Api().call())).to.eql(['ok', 'ok', 'ok'])
  })

  it('decorates inherited methods with a pipeline, and leaves the parent alone', () => {
    class Repository {
      find(page = 1) {
        return { page }
      }
    }
    @(pipeline(applyDefaults, memoized).methods(true, { inherited: true }))
    class Users extends Repository {}
    @(pipeline(applyDefaults, memoized).methods(true, { inherited: true }))
    class Admins extends Users {}

    const [users, admins, plain] = [new Users(), new Admins(), new Repository()]
    expect(users.find()).to.equal(users.find(1))
    expect(admins.find()).to.equal(admins.find(1))
    expect([keysOf(users.find), keysOf(admins.find)]).to.eql([['[1]'], ['[1]']])
    expect(layersOf(admins.find)).to.eql(layersOf(users.find))
    expect(plain.find()).not.to.equal(plain.find())
  })

  it('guards an inherited perInstance method, which stays bound', () => {
    class Base {
      @memoized grant(role = 'admin') {
        return role
      }
    }
    @(pipeline(applyDefaults, noAdmin).methods(['grant'], { inherited: true }))
    class Guarded extends Base {}

    const guarded = new Guarded()
    const { grant } = guarded
    expect([grant(), grant('guest'), new Base().grant()]).to.eql(['denied', 'guest', 'admin'])
    expect(keysOf(guarded.grant)).to.eql(['["guest"]'])
  })

  it('guards a method whose parent has been overridden, bound and constructed before', () => {
    class Base {
      @memoized grant(role: string) {
        return role
      }
    }
    class Loud extends Base {
      override grant(role: string) {
        return super.grant(role).toUpperCase()
      }
    }
    expect(new Loud().grant('admin')).to.equal('ADMIN')
    @noAdmin.methods(true, { inherited: true })
    class Guarded extends Base {}

    const { grant } = new Guarded()
    expect([grant('admin'), grant('guest'), keysOf(grant)]).to.eql([
      'denied',
      'guest',
      ['["guest"]'],
    ])
  })

  it('guards the chosen methods of a class that has a perInstance method', () => {
    @noAdmin.methods(true)
    class Roles {
      @memoized grant(role: string) {
        return role
      }
      @memoized static check(role: string) {
        return role
      }
    }
    const { grant } = new Roles()
    const { check } = Roles
    for (const fn of [grant, check])
      expect([fn('admin'), fn('guest'), keysOf(fn)]).to.eql(['denied', 'guest', ['["guest"]']])
  })

  it('caches a getter for each instance, and leaves its setter alone', () => {
    class Box {
      writes: number[] = []
      @memoized get size() {
        return this.writes.length
      }
      set size(size: number) {
        this.writes.push(size)
      }
    }
    const [a, b] = [new Box(), new Box()]
    expect(a.size).to.equal(0)
    for (const box of [a, b]) for (const size of [1, 2, 1]) box.size = size
    expect([a.size, b.size, a.writes]).to.eql([0, 3, [1, 2, 1]])
  })

  it('rejects a target that on does not list', () => {
    expect(() => memoized(() => 1)).to.throw(DecorationError, 'its targets are method, getter')
    expect(() => memoized(class {})).to.throw(DecorationError, 'cannot decorate a class')
  })
})

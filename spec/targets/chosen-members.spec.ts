// Compiled and run under both decorator standards.

import { expect } from 'chai'
import {
  applyDefaults,
  createRegistry,
  DecorationError,
  decoration,
  deferred,
  pipeline,
  predecoration,
  type AnyFunction,
} from 'predecorate'
import { guard, inject } from 'predecorate/inject'
import sinon from 'sinon'

describe('config.on', () => {
  const seen: string[] = []
  const watch = ({ args }: { args: unknown[] }) => void seen.push(args.length ? 'set' : 'get')
  const onGetters = predecoration(watch, { name: 'onGetters', on: ['getter'] })
  const onSetters = predecoration(watch, { on: ['setter'] })
  beforeEach(() => void (seen.length = 0))

  it('wraps only the named half of a getter and its setter', () => {
    const { all } = createRegistry({ onGetters })
    class Box {
      content = 0
      @onGetters get read() {
        return this.content
      }
      set read(content: number) {
        this.content = content
      }
      @onSetters set written(content: number) {
        this.content = content
      }
      get written() {
        return this.content
      }
      @all get registered() {
        return this.content
      }
      set registered(content: number) {
        this.content = content
      }
    }
    const box = new Box()
    box.read += 1
    box.written += 1
    box.registered += 1
    expect([seen, box.content]).to.eql([['get', 'set', 'get'], 3])
  })

  it('rejects any other target when the class is defined', () => {
    function onMethod() {
      class Box {
        @onGetters open() {}
      }
      return Box
    }
    function onSetter() {
      class Box {
        @onGetters set size(size: number) {}
      }
      return Box
    }
    function onClass() {
      @onGetters
      class Box {}
      return Box
    }
    expect(onMethod).to.throw(
      DecorationError,
      'onGetters on open: it cannot decorate a method; its targets are getter',
    )
    expect(onSetter).to.throw(DecorationError, 'on size: it cannot decorate a setter')
    expect(onClass).to.throw(DecorationError, 'it cannot decorate a class')
  })
})

describe('a decorator that a deferred hook applies', () => {
  const named = decoration((call) => call.name, { on: ['method', 'getter'] })
  const planned = deferred((fn) => named(fn))

  /** A hand-written decorator for either standard, whose wrapper has no name. */
  function anonymous(...[method, , descriptor]: any[]): any {
    const wrap = (inner: AnyFunction) => () => inner()
    return descriptor ? { ...descriptor, value: wrap(descriptor.value) } : wrap(method)
  }

  it("sees the member's name and kind", () => {
    const nested = pipeline((fn) => planned(fn))
    class Box {
      @planned get size() {
        return ''
      }
      @planned @anonymous open() {
        return ''
      }
      @nested @anonymous close() {
        return ''
      }
    }
    const box = new Box()
    expect([box.size, box.open(), box.close()]).to.eql(['size', 'open', 'close'])
  })

  it('shows that name to a guard and a provider', () => {
    const names: string[] = []
    const guarded = guard({}, (values, { name }) => void names.push(name))
    const injected = inject({ now: ({ name }) => names.push(name) })
    class Box {
      @guarded get size() {
        return 1
      }
      @guarded @anonymous open() {}
      @injected set width(now: number) {}
    }
    const box = new Box()
    box.open()
    Reflect.set(box, 'width', undefined)
    expect([box.size, names]).to.eql([1, ['open', 'width', 'size']])
  })

  it('does not take another function for the member', () => {
    const nameOf = decoration((call) => call.name)
    const replaced = deferred(() => nameOf(function helper() {}))
    class Box {
      @replaced open(): unknown {
        return ''
      }
    }
    expect(new Box().open()).to.equal('helper')
  })
})

describe('applyDefaults on a method', () => {
  it('shows a guard the default that the caller left out', () => {
    const noAdmins = predecoration(({ named }) => {
      if (named.role === 'admin') throw new Error('forbidden')
    })
    class Users {
      @applyDefaults @noAdmins add(login: string, role = 'admin') {
        return role
      }
    }
    expect(() => new Users().add('ada')).to.throw('forbidden')
    expect(new Users().add('ada', 'guest')).to.equal('guest')
  })
})

describe('a callback that is written as the one param of @', () => {
  afterEach(() => sinon.restore())

  it('causes one warning that points to with', () => {
    const warn = sinon.stub(console, 'warn')
    const watched = predecoration((call, callback?: () => void) => callback?.(), {
      name: 'watched',
    })
    const callback = sinon.spy(() => {})
    const intended = watched.with(callback)
    const mistaken: any = watched(() => {})
    class Page {
      @mistaken first() {}
      @mistaken second() {}
      @intended third() {}
    }
    new Page().third()
    expect(callback.callCount).to.equal(1)
    expect(warn.args).to.have.length(1)
    expect(warn.firstCall.firstArg).to.include('@(watched.with(fn))')
  })
})

describe('a class whose construction is decorated', () => {
  it('runs its hooks for a copy that a function outside the class constructs', () => {
    let count = 0
    const counted = predecoration(() => void count++)
    @counted
    class Shape {
      clone(): Shape {
        return createShape()
      }
    }
    const createShape = () => new Shape()
    new Shape().clone()
    expect(count).to.equal(2)
  })
})

import { expect } from 'chai'
import {
  decoration,
  deferred,
  layersOf,
  pipeline,
  postdecoration,
  predecoration,
  signatureOf,
  unwrap,
} from 'predecorate'
import 'reflect-metadata'
import { expectMisuse } from '../support/errors.js'

const watched = predecoration(function watched() {})
const forwarding =
  (fn) =>
  (...args) =>
    fn(...args)

describe('a wrapper', () => {
  const twins = {
    arrow: (a, b) => {},
    function: function named(a, b = 1) {},
    async: async function load(id) {},
    generator: function* count(to) {},
    method: { method(a) {} }.method,
    native: Math.max,
  }
  for (const [kind, fn] of Object.entries(twins)) {
    it(`has the own properties and the prototype of its twin: ${kind}`, () => {
      expect(Object.getOwnPropertyDescriptors(watched(fn))).to.eql(
        Object.getOwnPropertyDescriptors(fn),
      )
      expect(Object.getPrototypeOf(watched(fn))).to.equal(Object.getPrototypeOf(fn))
    })
  }

  it('keeps properties, symbols and metadata', () => {
    const mark = Symbol('mark')
    const fn = Object.assign(() => {}, { route: '/a', [mark]: 1 })
    Reflect.defineMetadata('guards', ['auth'], fn)
    for (const wrapper of [watched(fn), deferred(forwarding)(fn)]) {
      expect([wrapper.route, wrapper[mark]]).to.eql(['/a', 1])
      expect(Reflect.getMetadata('guards', wrapper)).to.eql(['auth'])
    }
  })

  it('allows new where the original did', () => {
    function Point(x) {
      Object.assign(this, { x, target: new.target })
    }
    const doubled = predecoration(({ args: [x] }) => [x * 2])
    const Wrapped = doubled(Point)
    class Child extends Wrapped {}
    expect(new Wrapped(1))
      .to.be.instanceOf(Point)
      .and.instanceOf(Wrapped)
      .and.include({ x: 2, target: Point })
    expect(new Child(2)).to.be.instanceOf(Child).and.include({ x: 4, target: Child })
    expect(new (doubled(Point.bind(null)))(3)).to.include({ x: 6 })
    expect(() => new (doubled(() => {}))()).to.throw(TypeError, 'not a constructor')
  })

  it('unwraps to the original, and lists its layers outermost first', () => {
    const fn = () => {}
    const rounded = postdecoration(() => {}, { name: 'rounded' })
    const wrapper = pipeline(watched(1), forwarding, rounded(2, 3))(fn)
    expect(unwrap(wrapper)).to.equal(fn)
    expect(layersOf(wrapper)).to.eql([
      { name: 'watched', kind: 'pre', params: [1] },
      { name: 'forwarding', kind: 'deferred', params: [] },
      { name: 'rounded', kind: 'post', params: [2, 3] },
    ])
    expect([unwrap(fn), layersOf(fn)]).to.eql([fn, []])
    expectMisuse(() => layersOf(null), 'BAD_TARGET', 'layersOf', 'not null')
  })

  it("is not confused with somebody else's wrapper that copied its properties", () => {
    const ours = watched(() => 1)
    const theirs = Object.defineProperties(() => ours() + 1, Object.getOwnPropertyDescriptors(ours))
    expect(watched(theirs)()).to.equal(2)
    expect(unwrap(watched(theirs))).to.equal(theirs)
  })
})

describe('a deferred hook', () => {
  const add = Object.assign(
    function add(a, b) {
      return a + b
    },
    { shared: 'target' },
  )

  it('runs once, and its function is the one to use', () => {
    const made = []
    const plus = deferred((fn, by) => (made[made.length] = (...args) => fn(...args) + by))
    const wrapper = plus(10)(add)
    expect([wrapper(1, 2), wrapper(3, 4)]).to.eql([13, 17])
    expect(made).to.eql([wrapper])
    expect([wrapper.name, wrapper.length, wrapper.shared]).to.eql(['add', 2, 'target'])
    expect(signatureOf(wrapper)).to.eql(signatureOf(add))
  })

  it('keeps the length, signature and properties that its function has of its own', () => {
    const wrapper = deferred((fn) => Object.assign((n) => fn(n, n), { shared: 'made' }))(add)
    expect([wrapper.length, wrapper.shared]).to.eql([1, 'made'])
    expect(predecoration(() => ({ n: 4 }))(wrapper)()).to.equal(8)
  })

  it('keeps the properties of its function alive on an async target', async () => {
    const counted = deferred((fn) => {
      const counter = () => (counter.calls++, fn())
      return Object.assign(counter, { calls: 0 })
    })
    const load = watched(counted(async () => {}))
    load.calls = 5
    await load()
    expect(load.calls).to.equal(6)
  })

  it('may return the target or a frozen function, which stay as they were', () => {
    const same = deferred((fn) => fn)(add)
    const frozen = deferred(() => Object.freeze(async () => 0))(add)
    expect([same(1, 2), frozen.name, frozen.constructor.name]).to.eql([3, 'add', 'AsyncFunction'])
    expect(layersOf(same)).to.have.length(1)
    expect(layersOf(add)).to.eql([])
  })

  it('may plan, and return our own decorator on the target', () => {
    const planning = (name) =>
      deferred((fn) => decoration(() => fn.length, { name })(fn), { name: 'plan' })
    const namesOf = (fn) => layersOf(fn).map(({ name }) => name)
    expect(planning('run')(add)()).to.equal(2)
    expect(namesOf(planning('run')(watched(add)))).to.eql(['plan', 'run', 'watched'])
    expect(namesOf(planning('plan')(watched(add)))).to.eql(['plan', 'watched'])
  })

  const stub = () => 'off'
  let cached
  const reusing = {
    outside: deferred(() => stub),
    inside: deferred(() => (cached ??= () => 'off')),
  }
  for (const [where, off] of Object.entries(reusing)) {
    it(`gives each target its own wrapper for one function, made ${where} the hook`, () => {
      const list = Object.assign(function list(page, user) {}, { route: '/list' })
      Reflect.defineMetadata('roles', ['guest'], list)
      const [first, second] = [off(list), off(function remove(user, id, why) {})]
      Reflect.defineMetadata('cache', true, first)
      const facts = (fn) => [
        fn(),
        fn.name,
        fn.length,
        fn.route,
        Reflect.getMetadataKeys(fn).sort((a, b) => a.localeCompare(b)),
        signatureOf(fn)[0].name,
      ]
      expect(facts(first)).to.eql(['off', 'list', 2, '/list', ['cache', 'roles'], 'page'])
      expect(facts(second)).to.eql(['off', 'remove', 3, undefined, [], 'user'])
    })
  }

  it('changes no function that was written outside it, and shows what that gains later', () => {
    const counting = (fn) => {
      const counter = () => ((counter.last = fn(1, 2)), counter.last)
      return counter
    }
    const counted = deferred((fn) => counting(fn))(add)
    expect([deferred(() => Math.abs)(add)(-1), Math.abs.name, stub.name, layersOf(stub)]).to.eql([
      1,
      'abs',
      'stub',
      [],
    ])
    expect([counted(), counted.last, counted.name]).to.eql([3, 3, 'add'])
  })

  it('leaves a sync function sync while its async one is switched off', async () => {
    let isOn = false
    const queued = deferred(
      (fn) =>
        async (...args) =>
          fn(...args),
      { enabled: () => isOn },
    )
    const fn = watched(queued(add))
    expect([fn(1, 2), fn.constructor.name]).to.eql([3, 'Function'])
    isOn = true
    expect(await fn(1, 2).then(String)).to.equal('3')
  })

  it('must return a function', () => {
    expectMisuse(() => deferred(() => {})(add), 'BAD_HOOK', 'deferred on add', 'not undefined')
  })
})

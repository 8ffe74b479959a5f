import { expect } from 'chai'
import {
  codecoration,
  configure,
  createRegistry,
  decoration,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { inject } from 'predecorate/inject'
import { expectMisuse, raise, thrownBy } from '../support/errors.js'
import { isEager } from '../support/eager.js'
import { inNewProcess } from '../support/process.js'
import { evaluates } from '../support/property.js'

const plusOne = postdecoration((n) => n + 1)
const passing = predecoration(() => {})

function repeat(times, action) {
  for (let count = 1; count < times; count++) action()
  return action()
}

describe('the compiler', () => {
  const RealFunction = Function
  let sources
  beforeEach(function () {
    if (!evaluates || isEager) this.skip()
    sources = []
    const construct = (target, args) => (sources.push(args.join('\n')), new target(...args))
    globalThis.Function = new Proxy(RealFunction, { construct })
  })
  afterEach(() => {
    globalThis.Function = RealFunction
    if (evaluates) configure({ compile: true })
  })

  it('takes over at the thousandth call, once', () => {
    const fn = plusOne(() => new Error().stack)
    expect(repeat(999, fn)).not.to.include('compiled')
    expect(sources).to.have.length(0)
    expect(repeat(5000, fn)).to.include('compiled')
    expect(sources).to.have.length(1)
  })

  it('compiles again for other numbers of arguments, but only a few times', () => {
    const fn = passing((...args) => args.length)
    for (const length of [0, 1, 20, 2, 3, 4, 5]) {
      expect(repeat(1100, () => fn(...Array.from({ length })))).to.equal(length)
    }
    expect(sources).to.have.length(4)
  })

  it("puts none of a user's strings into the source", () => {
    const config = { name: 'secretName', supplies: ['secretKey'] }
    const secretHook = (call, text) => ({ secretKey: text })
    const fn = pipeline(
      predecoration(secretHook, config)('secretParam'),
      plusOne,
    )(function secretFn(secretKey) {
      return secretKey
    })
    expect(repeat(1001, () => fn('secretArgument'))).to.equal('secretParam1')
    expect(sources[0])
      .to.include('compiled')
      .and.not.match(/secret/i)
  })

  it("leaves the user's hook and function in a stack trace", () => {
    let failing = ''
    const fail = (who) => failing === who && raise(new Error())
    const fn = predecoration(function checkStock() {
      fail('hook')
    })(function placeOrder() {
      fail('fn')
    })
    repeat(5000, fn)
    failing = 'hook'
    expect(thrownBy(fn).stack).to.match(/checkStock[^]*compiled[^]*placeOrder/)
    failing = 'fn'
    expect(thrownBy(fn).stack).to.match(/placeOrder[^]*compiled/)
  })

  it('still allows new, and calls a function that has a call of its own', () => {
    function Box(content) {
      return new.target ? Object.assign(this, { content }) : content
    }
    const Wrapped = passing(Object.assign(Box, { call: null }))
    expect(repeat(1001, () => Wrapped(1))).to.equal(1)
    expect(new Wrapped(2)).to.be.instanceOf(Box).and.include({ content: 2 })
  })

  it('runs a thousand hot layers of any mix', () => {
    const around = decoration((call) => call.proceed() + 1)
    const co = codecoration(function* (call) {
      return (yield* call) + 1
    })
    for (const [mix, sum] of [
      [[plusOne], 1000],
      [[around], 1000],
      [[passing, plusOne, around, co], 750],
    ]) {
      const layers = Array.from({ length: 1000 }, (_, index) => mix[index % mix.length])
      expect(
        repeat(
          4100,
          pipeline(...layers)(() => 0),
        ),
      ).to.equal(sum)
    }
  })

  it('waits twice as long each time for a registry that keeps changing', () => {
    const registry = createRegistry({ plusOne })
    const fn = registry.all(() => 0)
    for (let change = 0; change < 50; change++) {
      registry.add('passing', passing)()
      expect(repeat(4500, fn)).to.equal(1)
    }
    // The wrapper that asks the registry, and the entries after 1,000, 2,000 and 4,000 calls.
    expect(sources).to.have.length(4)
  })

  it('writes each kind of layer in a way that the engine accepts', () => {
    const decorators = [
      predecoration(() => ({ a: 1, extra: 2 })),
      predecoration((call) => void call.named, { enabled: () => true }),
      postdecoration((result, call) => result + call.args.length),
      errordecoration(() => {}),
      decoration((call) => call.proceed()),
      inject({ b: () => 2 }),
    ]
    for (const decorator of decorators) {
      for (const fn of [(a, { b } = {}) => new Error().stack, async (a, { b } = {}) => {}]) {
        const before = sources.length
        void repeat(1001, decorator(fn))
        expect(sources.length).to.be.above(before)
      }
    }
    expect(
      repeat(
        1001,
        plusOne(() => new Error().stack),
      ),
    ).to.include('compiled')
  })

  it('leaves a co layer to its link, and waits longer to compile those outside it', () => {
    const inner = codecoration(function* (call) {
      return yield* call
    })(() => 0)
    const outer = plusOne(inner)
    expect([repeat(30_000, inner), repeat(15_000, outer)]).to.eql([0, 1])
    expect(sources).to.have.length(0)
    expect(repeat(15_000, outer)).to.equal(1)
    expect(sources).to.have.length(1)
  })

  it('waits longer to compile a stack with an async hook', async () => {
    const fn = decoration(async (call) => (await call.proceed()) + 1)(async () => 0)
    expect(await repeat(19_000, fn)).to.equal(1)
    expect(sources).to.have.length(0)
    expect(await repeat(2000, fn)).to.equal(1)
    expect(sources).to.have.length(1)
  })

  it('stays on after the stack has overflowed at the moment of compiling', () => {
    const counting = globalThis.Function
    const overflow = () => overflow() + 1
    globalThis.Function = new Proxy(RealFunction, { construct: overflow })
    expect(
      repeat(
        1001,
        plusOne(() => 0),
      ),
    ).to.equal(1)
    globalThis.Function = counting
    expect(
      repeat(
        1001,
        plusOne(() => new Error().stack),
      ),
    ).to.include('compiled')
  })

  it('returns the same names hot as cold', () => {
    const named = predecoration((call) => call.answer(call.named))
    const targets = [(a, { a: inner, b, toString }, ...rest) => {}, (__proto__, { b }) => {}]
    const lists = [[], [1], [1, null], [1, { a: 0, b: undefined, c: 3 }], [1, 'text', 3, 4]]
    for (const fn of targets.map((target) => named(target))) {
      const cold = lists.map((args) => Object.entries(fn(...args)))
      repeat(20_001, fn)
      expect(lists.map((args) => Object.entries(fn(...args)))).to.eql(cold)
    }
  })

  it('notices when a hot hook updates other names, or returns something like an update', () => {
    let update = { b: 2 }
    const fn = predecoration(() => update)((a, b, options) => [a, b, options])
    expect(repeat(1001, () => fn(1))).to.eql([1, 2, undefined])
    const others = [
      [{ a: 5 }, [5, undefined, undefined]],
      [{ b: 2, c: 3 }, [1, 2, { c: 3 }]],
      [{}, [1, undefined, undefined]],
      [Object.create({ b: 2 }), [1, undefined, undefined]],
      [Object.assign(new Map(), { b: 2 }), [1, undefined, undefined]],
    ]
    for (const [other, expected] of others) {
      update = other
      expect(fn(1)).to.eql(expected)
    }
  })

  it('makes no attempt while compile is false', () => {
    configure({ compile: false })
    configure({})
    expect(
      repeat(
        2000,
        plusOne(() => 0),
      ),
    ).to.equal(1)
    expect(sources).to.have.length(0)
  })
})

describe('this run of the specs', () => {
  it('compiles a stack after as many calls as COLD_CALLS asks for', function () {
    if (!evaluates) this.skip()
    const fn = plusOne(() => new Error().stack)
    let calls = 0
    while (calls < 2000 && !fn().includes('compiled')) calls++
    expect(calls).to.equal(Number(process.env.COLD_CALLS ?? 999))
  })
})

describe('configure', () => {
  it('rejects what it does not know', () => {
    expectMisuse(() => configure(false), 'BAD_CONFIG', 'plain object')
    expectMisuse(() => configure({ compiled: false }), 'BAD_CONFIG', '"compiled"')
    expectMisuse(() => configure({ compile: 'no' }), 'BAD_CONFIG', 'boolean')
  })
})

describe('a process', () => {
  it('that forbids code generation sees one silent attempt', () => {
    const seen = inNewProcess(['--disallow-code-generation-from-strings'], async () => {
      const { postdecoration: post } = await import('predecorate')
      let attempts = 0
      globalThis.Function = new Proxy(Function, {
        construct: (target, args) => (attempts++, new target(...args)),
      })
      let sum = 0
      for (const fn of [() => 0, () => 1].map((target) => post((n) => n + 1)(target))) {
        for (let count = 0; count < 3000; count++) sum += fn()
      }
      return { attempts, sum }
    })
    expect(seen).to.eql({ attempts: 1, sum: 9000 })
  })

  it('collects hot functions, removed entries, and state with its receiver', () => {
    const alive = inNewProcess(['--expose-gc', '--no-concurrent-recompilation'], async () => {
      const { createRegistry: create, postdecoration: post } = await import('predecorate')
      const registry = create()
      const lasting = registry.all(() => 0)
      const stateful = post((result, call) => call.state, { state: () => ({}) })(() => 0)
      const heat = (fn) => Array.from({ length: 1500 }, () => fn())

      const refs = Array.from({ length: 20 }, () => {
        const [target, hook] = [() => 0, (n) => n]
        const undo = registry.add('entry', post(hook))
        heat(registry.all(target))
        heat(lasting)
        undo()
        return [target, hook, stateful.call({})].map((value) => new WeakRef(value))
      })
      lasting()
      await new Promise((resolve) => setTimeout(resolve))
      globalThis.gc()
      stateful(lasting())
      return [0, 1, 2].map((kind) => refs.filter((row) => row[kind].deref()).length)
    })
    // The engine's own caches may hold on to the latest few.
    for (const count of alive) expect(count).to.be.at.most(2)
  })

  it('with a small heap rejects a query of 50 MB before reading it', () => {
    const detail = inNewProcess(['--max-old-space-size=16'], async () => {
      const { acceptsGET } = await import('predecorate/http')
      const url = Buffer.alloc(50e6, '?t=%41&').toString('latin1')
      try {
        return acceptsGET((request, t = []) => t.length)({ url })
      } catch (error) {
        return error.message
      }
    })
    expect(detail).to.equal('the query: must be at most 1048576 characters long')
  })
})

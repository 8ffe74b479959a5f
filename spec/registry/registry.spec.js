import { expect } from 'chai'
import {
  createRegistry,
  decoration,
  deferred,
  layersOf,
  pipeline,
  postdecoration,
  predecoration,
  signatureOf,
} from 'predecorate'
import { expectMisuse, rejectionOf } from '../support/errors.js'

const tag = postdecoration((text, call, label = '?') => label + text, { name: 'tag' })
const repeat = postdecoration((text, call, { times }) => text.repeat(times), {
  name: 'repeat',
  options: { times: 2 },
})
const upper =
  (fn) =>
  (...args) =>
    fn(...args).toUpperCase()
const needy = postdecoration((text, call, f) => f(text), { name: 'needy', params: 'required' })
const x = () => 'x'

describe('a pipeline', () => {
  it('nests, and takes plain wrappers', () => {
    expect(pipeline(tag('a'), pipeline(upper, tag('b')), tag)(x)()).to.equal('aB?X')
    expect(pipeline()(x)).to.equal(x)
  })

  it('rejects a step that is no function or lacks its params', () => {
    expectMisuse(() => pipeline(tag, [tag]), 'BAD_STEP', 'step 2', 'not an array')
    expectMisuse(() => pipeline(needy), 'MISSING_PARAMS', 'needy')
  })
})

describe('a registry', () => {
  it('makes a pipeline from JSON, in the order written and at once', () => {
    const registry = createRegistry({ upper, repeat, tag })
    const stored = '[["tag", "a"], ["repeat", { "times": 3 }], "upper", ["tag"]]'
    const decorator = registry.pipeline(JSON.parse(stored))
    registry.remove('tag')
    expect(decorator(x)()).to.equal('a?X?X?X')
  })

  it('names what is wrong with a stored step', () => {
    const { pipeline: resolve } = createRegistry({ upper, repeat, needy })
    expectMisuse(() => resolve(['uper']), 'UNKNOWN_ENTRY', '"uper"', 'upper, repeat, needy')
    expectMisuse(() => resolve(['constructor']), 'UNKNOWN_ENTRY')
    expectMisuse(() => resolve('upper'), 'BAD_STEP', 'must be an array')
    expectMisuse(() => resolve(['upper', { name: 'upper' }]), 'BAD_STEP', 'step 2')
    expectMisuse(() => resolve([['upper', 1]]), 'BAD_STEP', 'takes no params')
    expectMisuse(() => resolve([['repeat', { time: 1 }]]), 'UNKNOWN_OPTION', '"time"')
    expectMisuse(() => resolve(['needy']), 'MISSING_PARAMS')
  })

  it('orders entries by their rules, which may name later ones', () => {
    const registry = createRegistry({ auth: tag, retry: tag, rounded: tag })
    registry.add('audit', tag, { after: ['auth', 'late', 'never'], before: 'retry' })
    expect([registry.remove('rounded'), registry.remove('rounded')]).to.eql([true, false])
    expect(registry.names()).to.eql(['auth', 'audit', 'retry'])
    registry.add('late', tag)
    expect(registry.names()).to.eql(['auth', 'late', 'audit', 'retry'])
  })

  it('is unchanged after any error', () => {
    const registry = createRegistry({ a: tag })
    registry.add('b', tag, { after: 'a' })
    expectMisuse(
      () => registry.add('c', tag, { after: 'b', before: 'a' }),
      'ORDER_CYCLE',
      'c before a before b before c',
    )
    expectMisuse(() => registry.add('c', tag, { after: 'c' }), 'ORDER_CYCLE', 'c before c')
    expectMisuse(() => registry.add('a', tag), 'DUPLICATE_ENTRY', '"a"')
    expectMisuse(() => registry.add('c', {}), 'BAD_STEP', '"c"')
    expectMisuse(() => registry.add(tag), 'BAD_STEP', 'needs a name')
    expectMisuse(() => registry.add('c', pipeline(registry.all)), 'BAD_STEP', 'own all')
    expectMisuse(() => registry.add('c', tag, { befor: 'a' }), 'BAD_ORDER', '"befor"')
    expectMisuse(() => registry.add('c', tag, { before: [tag] }), 'BAD_ORDER', 'not a function')
    expectMisuse(() => registry.add('c', tag, 'a'), 'BAD_ORDER')
    expectMisuse(() => createRegistry([tag]), 'BAD_STEP', 'plain object')
    registry.add('c', tag)
    expect(registry.names()).to.eql(['a', 'b', 'c'])
    expect(createRegistry().names()).to.eql([])
  })

  it('returns an undo that removes its own entry only', () => {
    const registry = createRegistry()
    const undo = registry.add('a', tag)
    undo()
    expect(registry.names()).to.eql([])
    registry.add('a', tag)
    undo()
    expect(registry.names()).to.eql(['a'])
  })

  it('orders a chain of 20,000 rules', () => {
    const registry = createRegistry()
    const names = Array.from({ length: 20_000 }, (_, index) => `n${index}`)
    names.forEach((name, index) =>
      registry.add(name, tag, { after: `n${index + 1}`, before: index ? 'n0' : [] }),
    )
    expect(registry.names()).to.eql(names.reverse())
  })
})

describe('registry.all', () => {
  it('runs and lists what is registered at the time', () => {
    const registry = createRegistry({ a: tag('a') })
    const fn = tag('<')(registry.all(tag('>')(x)))
    expect(fn()).to.equal('<a>x')
    registry.add('upper', upper, { before: 'a' })
    expect(fn()).to.equal('<A>X')
    expect(layersOf(fn).map(({ name }) => name)).to.eql(['tag', 'upper', 'tag', 'tag'])
    registry.remove('a')
    registry.remove('upper')
    expect(fn()).to.equal('<>x')
  })

  it('lets a call under way keep its list', async () => {
    const registry = createRegistry({ slow: predecoration(async () => {}), a: tag('a') })
    const fn = registry.all(x)
    const pending = fn()
    registry.remove('a')
    expect([await pending, await fn()]).to.eql(['ax', 'x'])
  })

  it("keeps an entry's state, and applies a deferred entry afresh", () => {
    let made = 0
    const count = postdecoration((text, call) => text + ++call.state.n, { state: () => ({ n: 0 }) })
    const registry = createRegistry({
      one: count,
      fresh: deferred((fn) => (made++, fn)),
      two: count,
    })
    const fn = registry.all(x)
    expect([fn(), fn(), made]).to.eql(['x11', 'x22', 1])
    registry.remove('one')
    registry.add('one', count)
    expect([fn(), made]).to.eql(['x13', 2])
    expect(registry.all(x)()).to.equal('x11')
  })

  it('runs around construction, or on chosen methods', () => {
    const registry = createRegistry({ first: predecoration(() => ['hooked']) })
    class Box {
      constructor(content) {
        Object.assign(this, { content, target: new.target })
      }
      echo(text) {
        return text
      }
    }
    class Crate extends registry.all(Box) {}
    expect(new (registry.all(Box))('raw')).to.include({ content: 'hooked', target: Box })
    expect(new Crate('raw')).to.include({ content: 'hooked', target: Crate })
    expect(new (registry.all.methods(true)(Box))().echo('raw')).to.equal('hooked')
    registry.add('each', tag.methods(true))
    expectMisuse(() => registry.all(Box), 'BAD_TARGET', 'registry.all.methods(…)')
  })

  it('rejects an entry that cannot be applied, until it is removed', async () => {
    const registry = createRegistry()
    const fn = registry.all(async () => 'x')
    const undo = registry.add('needy', needy)
    expect(await rejectionOf(fn())).to.have.property('code', 'MISSING_PARAMS')
    undo()
    expect(await fn()).to.equal('x')
  })

  it('rejects a later supplier of a name that an outer layer supplies', () => {
    const supplier = (name) =>
      decoration((call) => call.proceed([name]), { name, supplies: ['user'] })
    const registry = createRegistry()
    const inner = registry.all((user) => user)
    const outer = supplier('outer')(inner)
    expect(outer()).to.equal('outer')
    registry.add('late', supplier('late'))
    expect(signatureOf(inner)[0].suppliedBy).to.equal('late')
    expectMisuse(outer, 'SECOND_SUPPLIER', 'outer', 'late')
  })
})

describe("one registry's all as an entry of another", () => {
  const passing = postdecoration((result) => result)

  it('keeps its state while the outer one changes', () => {
    const counted = postdecoration((result, call) => ++call.state.calls, {
      state: () => ({ calls: 0 }),
    })
    const outer = createRegistry({ inner: createRegistry({ counted }).all })
    const [fn, other] = [outer.all(() => {}), outer.all(() => {})]
    fn()
    outer.add('passing', passing)
    expect([fn(), other()]).to.eql([2, 1])
  })

  it('is rejected where it closes a circle, which leaves the registry as it was', () => {
    const a = createRegistry({ passing })
    const c = createRegistry({ b: pipeline(passing, createRegistry({ a: a.all }).all) })
    expectMisuse(() => a.add('c', c.all), 'BAD_STEP', '"c"', 'would run itself')
    expect([a.names(), c.all(() => 1)()]).to.eql([['passing'], 1])
    const undo = a.add('hidden', (fn) => c.all(fn))
    expectMisuse(() => a.all(() => 1), 'BAD_STEP', 'would run itself')
    undo()
    expect(a.all(() => 1)()).to.equal(1)
  })
})

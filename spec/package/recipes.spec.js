import { Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { context, propagation, SpanStatusCode, trace } from '@opentelemetry/api'
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node'
import { expect } from 'chai'
import { BrokenCircuitError, TaskCancelledError } from 'cockatiel'
import { buildSync, transformSync } from 'esbuild'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { inject, override } from 'predecorate/inject'
import sinon from 'sinon'
import { examplesIn } from '../support/examples.js'
import { exec, root } from '../support/process.js'

const folder = join(root, 'build/recipes')
let loads = 0

const sourceOf = (name) =>
  examplesIn('docs/recipes.md').find(({ file }) => file === `${name}.ts`).code

/** The exports of a recipe as it stands in the manual, from a module that no other test has used. */
function recipe(name) {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: name.endsWith('.legacy') } }
  const path = join(folder, `${name}.js`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(
    path,
    transformSync(sourceOf(name), { loader: 'ts', target: 'es2022', tsconfigRaw }).code,
  )
  return import(`${pathToFileURL(path)}?load=${++loads}`)
}

const failureOf = (promise) =>
  promise.then(
    () => expect.fail('The call succeeded'),
    (error) => error,
  )

const busy = new Error('busy')

describe('the recipe for a guard', () => {
  let requires, user, cancel

  beforeEach(async () => {
    ;({ requires, user } = await recipe('requires'))
    cancel = requires('admin')(function cancel(id) {
      return `cancelled ${id}`
    })
  })

  it('lets only a user with the role through', () => {
    expect(() => cancel(7)).to.throw('cancel needs the role admin')
    override(user, () => ({ name: 'Ada', roles: ['admin'] }))
    expect(cancel(7)).to.equal('cancelled 7')
  })

  it('lets no caller claim a role', () => {
    expect(() => cancel(7, { user: { roles: ['admin'] } })).to.throw('needs the role admin')
  })

  it('does not compile with a misspelt field of the user', () => {
    const path = join(folder, 'misspelt.ts')
    writeFileSync(path, sourceOf('requires').replace('user.roles', 'user.rolse'))
    const options = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext'.split(' ')
    const compile = () =>
      exec(process.execPath, ['node_modules/typescript/bin/tsc', ...options, path])
    expect(compile).to.throw("Property 'rolse' does not exist on type '{ roles: string[]; }'")
  })

  it('asks for two roles with one look at the session', () => {
    const session = sinon.stub().returns({ name: 'Ada', roles: ['admin', 'clerk'] })
    override(user, session)
    expect([requires('clerk')(cancel)(7), session.callCount]).to.eql(['cancelled 7', 1])
    expect(() => requires('owner')(cancel)(7)).to.throw('needs the role owner')
  })
})

describe('the recipe for a retry', () => {
  const HOUR = 3_600_000
  const reason = new Error('The user left')
  let retry, controller, attempt
  const retried = (...params) => retry(...params)(async ({ signal } = {}) => attempt(signal))

  beforeEach(async () => {
    retry = (await recipe('retry')).retry
    controller = new AbortController()
    attempt = sinon.stub().rejects(busy)
  })

  it('returns the first success', async () => {
    attempt.onThirdCall().resolves('loaded')
    expect(await retried(5, 1)()).to.equal('loaded')
    expect(attempt.callCount).to.equal(3)
  })

  it('throws the last error when the attempts are used up', async () => {
    expect(await failureOf(retried(2, 1)())).to.equal(busy)
    expect(attempt.callCount).to.equal(2)
  })

  it('makes no attempt if the signal has fired', async () => {
    expect(await failureOf(retried()({ signal: AbortSignal.abort(reason) }))).to.equal(reason)
    expect(attempt.callCount).to.equal(0)
  })

  it('stops waiting when the signal fires', async () => {
    const loading = retried(3, HOUR)({ signal: controller.signal })
    await nextTurn()
    controller.abort(reason)
    expect(await failureOf(loading)).to.equal(reason)
    expect(attempt.callCount).to.equal(1)
  })

  for (const times of [1, 3]) {
    it(`throws the reason of an abort during attempt 1 of ${times}`, async () => {
      const loading = retried(times, HOUR)({ signal: controller.signal })
      controller.abort(reason)
      expect(await failureOf(loading)).to.equal(reason)
      expect(attempt.callCount).to.equal(1)
    })
  }
})

describe('the recipe for a timeout and a circuit breaker', () => {
  let load, attempt
  const signalGiven = () => attempt.lastCall.firstArg

  beforeEach(async () => {
    const { resilient, policy } = await recipe('resilient')
    attempt = sinon.stub().returns(new Promise(() => {}))
    load = resilient(policy)(async ({ signal } = {}) => attempt(signal))
  })

  it('returns the result, and leaves the signal alone for a stream to go on', async () => {
    attempt.resolves('loaded')
    expect(await load()).to.equal('loaded')
    expect(signalGiven().aborted).to.equal(false)
  })

  it('fails a call that hangs, and fires its signal', async () => {
    expect(await failureOf(load())).to.be.instanceOf(TaskCancelledError)
    expect(signalGiven().aborted).to.equal(true)
  })

  it("passes the caller's abort on", async () => {
    const controller = new AbortController()
    const failure = failureOf(load({ signal: controller.signal }))
    await nextTurn()
    controller.abort()
    expect(signalGiven().aborted).to.equal(true)
    expect(await failure).to.be.instanceOf(TaskCancelledError)
  })

  it('opens the circuit after three failures', async () => {
    attempt.rejects(busy)
    for (let count = 0; count < 3; count++) expect(await failureOf(load())).to.equal(busy)
    expect(await failureOf(load())).to.be.instanceOf(BrokenCircuitError)
    expect(attempt.callCount).to.equal(3)
  })
})

describe('the recipe for a cache', () => {
  let price, lookUp

  beforeEach(async () => {
    const { cached } = await recipe('cached')
    lookUp = sinon.stub().callsFake(async (item) => `price of ${item}`)
    price = inject({ db: () => ({ lookUp }) })(
      cached((item) => item)(async (item, { db }) => db.lookUp(item)),
    )
  })

  it('hits below an inject that gives each call a new object', async () => {
    for (const item of ['tea', 'mate', 'tea']) expect(await price(item)).to.eql(`price of ${item}`)
    expect(lookUp.args).to.eql([['tea'], ['mate']])
  })

  it('runs overlapping calls once', async () => {
    expect(await Promise.all([price('tea'), price('tea')])).to.eql(['price of tea', 'price of tea'])
    expect(lookUp.callCount).to.equal(1)
  })

  it('keeps no failure', async () => {
    lookUp.onFirstCall().rejects(busy)
    expect(await failureOf(price('tea'))).to.equal(busy)
    expect(await price('tea')).to.equal('price of tea')
  })

  it('serves more overlapping calls than it has room for', async () => {
    const items = Array.from({ length: 600 }, (_, index) => `item ${index}`)
    const prices = await Promise.all(items.map((item) => price(item)))
    expect(prices).to.eql(items.map((item) => `price of ${item}`))
  })

  it('has one cache for each instance', async () => {
    const [a, b] = [{ price }, { price }]
    for (const shop of [a, b, a, b]) await shop.price('tea')
    expect(lookUp.callCount).to.equal(2)
  })
})

describe('the recipe for a span', () => {
  const exporter = new InMemorySpanExporter()
  const ended = () => exporter.getFinishedSpans()
  const failed = { code: SpanStatusCode.ERROR, message: 'Error: busy' }
  let traced

  before(async () => {
    new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register()
    traced = (await recipe('traced')).traced
  })
  afterEach(() => exporter.reset())
  after(() => [trace, context, propagation].forEach((api) => api.disable()))

  it('makes the span of a call the parent of those inside it, after an await too', async () => {
    const charge = traced(function charge() {
      return 'paid'
    })
    const order = traced(async function order() {
      await nextTurn()
      return charge()
    })
    expect(await order()).to.equal('paid')
    const [inner, outer] = ended()
    expect([inner.name, outer.name]).to.eql(['charge', 'order'])
    expect(inner.parentSpanContext.spanId).to.equal(outer.spanContext().spanId)
    expect(outer.parentSpanContext).to.equal(undefined)
    expect(outer.status.code).to.equal(SpanStatusCode.UNSET)
  })

  it('marks a throw and a rejection as errors, and passes them on', async () => {
    expect(traced(sinon.stub().throws(busy))).to.throw(busy)
    expect(await failureOf(traced(() => Promise.reject(busy))())).to.equal(busy)
    expect(ended().map(({ status }) => status)).to.eql([failed, failed])
  })

  it('lasts until a generator has been read', async () => {
    const words = traced(async function* () {
      yield 'Hello'
      throw busy
    })()
    await words.next()
    expect(ended()).to.eql([])
    expect(await failureOf(words.next())).to.equal(busy)
    expect(ended().map(({ status }) => status)).to.eql([failed])
  })

  it("leaves the spans of a generator's body to its reader", () => {
    const word = traced(function word() {})
    const words = traced(function* words() {
      yield word()
    })
    traced(function reader() {
      return [...words()]
    })()
    const [inner, , outer] = ended()
    expect([inner.name, outer.name]).to.eql(['word', 'reader'])
    expect(inner.parentSpanContext.spanId).to.equal(outer.spanContext().spanId)
  })
})

describe('the recipe for a rate limit', () => {
  it('counts the calls of all instances, for a minute', async () => {
    const { perMinute } = await recipe('perMinute')
    const send = perMinute(1)(async function send() {
      return this.name
    })
    const clock = sinon.useFakeTimers({ toFake: ['Date'] })
    try {
      expect(await send.call({ name: 'a' })).to.equal('a')
      const failure = await failureOf(send.call({ name: 'b' }))
      expect(failure.message).to.equal('send is called too often')
      clock.tick(60_000)
      expect(await send.call({ name: 'b' })).to.equal('b')
    } finally {
      clock.restore()
    }
  })
})

describe('the recipes for debounce and throttle', () => {
  let clock, debounced, throttled, debouncedAsync

  before(async () => {
    const log = sinon.stub(console, 'log')
    ;({ debounced, throttled } = await recipe('debounced').finally(() => log.restore()))
    ;({ debouncedAsync } = await recipe('debouncedAsync'))
  })
  beforeEach(
    () => (clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })),
  )
  afterEach(() => clock.restore())

  function editorsWith(decorator, count) {
    class Editor {
      saved = []
      save(text) {
        this.saved.push(text)
      }
    }
    decorator.methods(true)(Editor)
    return Array.from({ length: count }, () => new Editor())
  }

  it('give each instance its own timer, cancel and flush', () => {
    const editors = editorsWith(debounced(50), 3)
    const [, cancelled, flushed] = editors
    for (const editor of editors) for (const text of ['a', 'b']) editor.save(text)
    cancelled.save.cancel()
    flushed.save.flush()
    expect(editors.map(({ saved }) => saved)).to.eql([[], [], ['b']])
    clock.tick(50)
    expect(editors.map(({ saved }) => saved)).to.eql([['b'], [], ['b']])
  })

  it('throttle to the first and the last call', () => {
    const editors = editorsWith(throttled(50), 2)
    for (const editor of editors) for (const text of ['a', 'b', 'c']) editor.save(text)
    editors[1].save.cancel()
    clock.tick(50)
    expect(editors.map(({ saved }) => saved)).to.eql([['a', 'c'], ['a']])
  })

  it("give every caller of an async method the last call's result or error", async () => {
    const search = debouncedAsync(50)(async (q) => q || Promise.reject(busy))
    const found = Promise.all([search('t'), search('tea')])
    await clock.tickAsync(50)
    expect(await found).to.eql(['tea', 'tea'])
    const failures = Promise.all([failureOf(search('t')), failureOf(search(''))])
    await clock.tickAsync(50)
    expect(await failures).to.eql([busy, busy])
  })
})

describe('the recipes for memoize, a lazy getter and bind', () => {
  it('memoize by all arguments, and clear one instance', async () => {
    const { memoized } = await recipe('memoized')
    class Sums {
      runs = 0
      add(a, b) {
        this.runs++
        return a + b
      }
    }
    memoized.methods(true)(Sums)
    const [a, b] = [new Sums(), new Sums()]
    expect([a.add(1, 2), a.add(1, 3), a.add(1, 2), b.add(1, 2)]).to.eql([3, 4, 3, 3])
    b.add.clear()
    expect([a.add(1, 2), b.add(1, 2), a.runs, b.runs]).to.eql([3, 3, 2, 2])
  })

  it('run a getter until it has succeeded once, leave its setter alone, and bind', async () => {
    const { lazy, bound } = await recipe('memoized')
    const [get, set] = [sinon.stub().returns(7), sinon.spy()]
    get.onFirstCall().throws(busy)
    class Report {
      itself() {
        return this
      }
    }
    const descriptor = { get, set, enumerable: false, configurable: true }
    Object.defineProperty(Report.prototype, 'total', lazy(Report.prototype, 'total', descriptor))
    const report = new (bound.methods(true)(Report))()
    expect(() => report.total).to.throw(busy)
    for (const total of [1, 2, 1]) report.total = total
    expect([report.total, report.total, get.callCount, set.callCount]).to.eql([7, 7, 2, 3])
    expect(report.itself.call(undefined)).to.equal(report)
  })
})

describe('the recipe for deprecate', () => {
  afterEach(() => sinon.restore())

  it('warns once, whatever the instance', async () => {
    const { deprecated } = await recipe('deprecated')
    const warn = sinon.stub(console, 'warn')
    const load = deprecated('Use fetch.')(function load() {})
    for (const receiver of [{}, {}, undefined]) load.call(receiver)
    expect(warn.args).to.eql([['load is deprecated. Use fetch.']])
  })
})

describe('the recipe for a NestJS service', () => {
  it("reaches the container's instance", async () => {
    const { audited, AuditLog } = await recipe('audited.legacy')
    class Orders {
      place() {
        return 'placed'
      }
    }
    class Shop {}
    audited(Orders.prototype, 'place', Object.getOwnPropertyDescriptor(Orders.prototype, 'place'))
    Module({ providers: [Orders, AuditLog] })(Shop)
    const app = await NestFactory.createApplicationContext(Shop, { logger: false })
    expect([app.get(Orders).place(), app.get(AuditLog).entries]).to.eql(['placed', ['place']])
    await app.close()
  })
})

describe('the recipe for publishing', () => {
  function bundleSize(code) {
    const path = join(folder, 'library.ts')
    mkdirSync(folder, { recursive: true })
    writeFileSync(path, code)
    const stdin = { contents: "export { slug } from './library.ts'", resolveDir: folder }
    const options = { bundle: true, minify: true, format: 'esm', write: false }
    return buildSync({ stdin, ...options }).outputFiles[0].contents.length
  }

  it('leaves the library out of a bundle that uses no decorator', () => {
    const code = sourceOf('published')
    expect(bundleSize(code)).to.be.below(100)
    expect(bundleSize(code.replace('/* @__PURE__ */', ''))).to.be.above(10_000)
  })
})

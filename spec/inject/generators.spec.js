import { expect } from 'chai'
import fc from 'fast-check'
import {
  codecoration,
  decoration,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { inject, scoped } from 'predecorate/inject'
import { mapEach, mapResult, toOutcome, whenDone } from 'predecorate/results'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'
import { itHolds } from '../support/property.js'

const failure = new Error('failure')

function* transaction(log, name = 'tx') {
  log.push(`begin ${name}`)
  let how = 'cancelled'
  try {
    yield name
    how = 'finished'
  } catch (error) {
    how = 'failed'
    throw error
  } finally {
    log.push(`${how} ${name}`)
  }
}

describe('a provider with teardown on a generator function', () => {
  let log
  let withTx
  beforeEach(() => {
    log = []
    withTx = inject({ tx: () => transaction(log) })
  })
  function* rows({ tx, fails }) {
    yield log.push(`write in ${tx}`)
    if (fails) throw failure
  }

  it('starts at the first next, and commits after the last', () => {
    const generator = withTx(rows)()
    expect(log).to.eql([])
    expect([...generator]).to.eql([2])
    expect(log).to.eql(['begin tx', 'write in tx', 'finished tx'])
  })

  it('gets a late failure, and only its finally for a reader that stops', () => {
    expect(thrownBy(() => [...withTx(rows)({ fails: true })])).to.equal(failure)
    const [first] = withTx(rows)()
    withTx(rows)().return()
    expect(first).to.equal(5)
    expect(log.filter((line) => !line.includes('write'))).to.eql([
      'begin tx',
      'failed tx',
      'begin tx',
      'cancelled tx',
    ])
  })

  it('serves a hook below it that consumes the generator', () => {
    expect(withTx(mapResult((items) => [...items])(rows))()).to.eql([2])
    expect(log).to.eql(['begin tx', 'write in tx', 'finished tx'])
    expect(withTx(toOutcome(rows))().ok).to.equal(true)
    expectMisuse(() => withTx(decoration(() => 5)(rows))().next(), 'BAD_RESULT', 'outside inject')
  })

  it('is rejected as early as it is known that a sync generator would have to wait', async () => {
    const early = [
      { async *tx() {} },
      { tx: scoped((use) => use(1)) },
      { *tx() {}, user: async () => {} },
    ]
    for (const providers of early)
      expectMisuse(() => inject(providers)(rows), 'BAD_HOOK', 'async function*')
    expectMisuse(inject({ tx: () => (async function* () {})() })(rows), 'BAD_HOOK', '"tx"')
    expectMisuse(
      () => withTx(predecoration(async () => {})(rows))().next(),
      'BAD_HOOK',
      'hook beneath',
    )
    await new Promise((resolve) => setTimeout(resolve))
    expect(log).to.eql(['begin tx', 'cancelled tx'])
  })
})

describe('untilDone', () => {
  it('is off by default, and makes teardown wait for a generator that is returned', () => {
    const log = []
    const items = (options) => [1, 2].values()
    const providers = { tx: () => transaction(log) }
    inject(providers)(items)()
    const result = inject(providers, { untilDone: true })(items)()
    expect(log).to.eql(['begin tx', 'finished tx', 'begin tx'])
    expect([...result, log.at(-1)]).to.eql([1, 2, 'finished tx'])
  })

  it('rejects a sync iterator under a provider that has to be awaited, and rolls back', async () => {
    const log = []
    const providers = [
      async function* () {
        yield* transaction(log)
      },
      scoped(async (use) => use(1)),
    ]
    for (const tx of providers) {
      const error = await rejectionOf(inject({ tx }, { untilDone: true })((tx) => [].values())())
      expect(error).to.include({ code: 'BAD_HOOK' })
    }
    expect(log).to.eql(['begin tx', 'failed tx'])
  })

  it('must be spelt rightly', () => {
    expectMisuse(() => inject({}, { untilDon: true }), 'UNKNOWN_OPTION', 'untilDone')
    expectMisuse(() => inject({}, { untilDone: 'yes' }), 'BAD_PARAMS', 'untilDone')
    expectMisuse(() => inject({}, true), 'BAD_PARAMS', 'untilDone')
  })
})

describe('a provider that returns a generator', () => {
  it('is a generator provider, even where it returned values until it was hot', () => {
    const log = []
    let isOpen = true
    const fn = inject({ tx: () => (isOpen ? new Map() : transaction(log)) })(({ tx }) => tx)
    for (let count = 0; count < 1100; count++) expect(fn()).to.be.a('Map')
    isOpen = false
    expect([fn(), fn({ tx: 'fake' }), log]).to.eql(['tx', 'fake', ['begin tx', 'finished tx']])
  })
})

const SYNC_LAYERS = {
  pre: () => predecoration(() => {}),
  post: () => postdecoration((result) => result),
  error: () => errordecoration(() => {}),
  around: () => decoration((call) => call.proceed()),
  mapEach: () => mapEach((item) => item),
  span: (log, name) =>
    codecoration(function* (call) {
      log.push(`begin ${name}`)
      return whenDone(yield* call, ({ how }) => log.push(`${how} ${name}`))
    }),
  value: (log, name) => inject({ [name]: () => name }),
  provider: (log, name) => inject({ [name]: () => transaction(log, name) }),
}
const ASYNC_LAYERS = {
  ...SYNC_LAYERS,
  guard: () => predecoration(async () => {}),
  asyncPost: () => postdecoration(async (result) => result),
  asyncAround: () => decoration(async (call) => (await Promise.resolve(), call.proceed())),
  asyncProvider: (log, name) =>
    inject({
      async *[name]() {
        yield* transaction(log, name)
      },
    }),
  scoped: (log, name) =>
    inject({
      [name]: scoped(async (use) => {
        log.push(`begin ${name}`)
        await use(name).then(
          () => log.push(`finished ${name}`),
          (error) =>
            raise((log.push(`${error instanceof Error ? 'cancelled' : 'failed'} ${name}`), error)),
        )
      }),
    }),
}

/** A generator function that follows a script, and shows all that it is sent. */
function scripted(script, isAsync) {
  function* steps(options) {
    let sent
    for (const act of script) {
      if (act === 'throw') throw 'own failure'
      try {
        sent = yield [act, sent]
      } catch (error) {
        if (act !== 'catch') throw error
        sent = `caught ${error}`
      }
    }
    return ['last', sent]
  }
  if (!isAsync) return steps
  return async function* (options) {
    return yield* steps()
  }
}

/** Drives a generator, and returns each step with how it ended. */
async function drive(generator, methods) {
  const steps = []
  let how
  for (const [index, method] of [...methods, 'return'].entries()) {
    try {
      const step = await generator[method](`sent ${index}`)
      steps.push(step)
      if (step.done) how ??= method === 'return' ? 'cancelled' : 'finished'
    } catch (error) {
      steps.push({ error })
      how ??= 'failed'
    }
  }
  return { steps, how }
}

describe('a random stack over a generator function', () => {
  for (const [kind, layers] of Object.entries({ sync: SYNC_LAYERS, async: ASYNC_LAYERS })) {
    const anyStack = fc.array(fc.constantFrom(...Object.keys(layers)), { maxLength: 7 })
    const anyScript = fc.array(fc.constantFrom('yield', 'yield', 'catch', 'throw'), {
      maxLength: 4,
    })
    const anyMethods = fc.array(
      fc.constantFrom('next', 'next', 'next', 'next', 'throw', 'return'),
      { maxLength: 7 },
    )
    itHolds(
      `gives the generator's own steps, and ends each provider that began once, in its way: ${kind}`,
      fc.asyncProperty(anyStack, anyScript, anyMethods, async (stack, script, methods) => {
        const log = []
        const target = scripted(script, kind === 'async')
        const decorated = pipeline(...stack.map((layer, at) => layers[layer](log, `p${at}`)))(
          target,
        )
        const { steps, how } = await drive(target(), methods)
        expect((await drive(decorated(), methods)).steps).to.eql(steps)

        const begun = log.filter((line) => line.startsWith('begin')).map((line) => line.slice(6))
        expect(log.slice(begun.length)).to.eql(begun.reverse().map((name) => `${how} ${name}`))
        const ending = stack.filter((layer) => /span|rovider|scoped/.test(layer))
        if (methods[0] === 'next') expect(begun).to.have.length(ending.length)
      }),
      3000,
    )
  }
})

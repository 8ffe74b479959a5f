import { expect } from 'chai'
import { codecoration, decoration, pipeline, predecoration } from 'predecorate'
import { inject, scoped } from 'predecorate/inject'
import { whenDone } from 'predecorate/results'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'

const outcomeOf = async (fn) => fn()
const failureOf = (fn) => rejectionOf(outcomeOf(fn))

describe('call.answer in a provider', () => {
  let log
  beforeEach(() => (log = []))
  const providers = {
    plain: (call) => call.answer('denied'),
    async: async (call) => call.answer('denied'),
    *'a generator that returns'(call) {
      if (!call.self?.isAllowed) return call.answer('denied')
      yield 'allowed'
    },
    *'a generator that yields'(call) {
      yield call.answer('denied')
      log.push('torn down')
    },
    async *'an async generator that yields'(call) {
      call.answer('denied')
      yield
      log.push('torn down')
    },
    scoped: scoped((use, call) => call.answer('denied')),
    'async scoped': scoped(async (use, call) => call.answer('denied')),
    'scoped that uses': scoped((use, call) => use(call.answer('denied'))),
  }
  for (const [form, user] of Object.entries(providers)) {
    it(`stops the call: ${form}`, async () => {
      expect(await inject({ user })(({ user }) => log.push('ran'))()).to.equal('denied')
      expect(log).to.eql(form.endsWith('yields') ? ['torn down'] : [])
    })
  }

  it('stops it in a provider that has returned values until it was hot', () => {
    const fn = inject({ user: (call) => (call.args[0] ? 'ada' : call.answer('denied')) })
    const greet = fn((isKnown, { user }) => `hello ${user}`)
    for (let count = 0; count < 1100; count++) expect(greet(true)).to.equal('hello ada')
    expect(greet(false)).to.equal('denied')
  })

  it('is an error once the function has run', () => {
    function* late(call) {
      yield
      call.answer('denied')
    }
    for (const user of [late, scoped((use, call) => (use(), call.answer('denied')))])
      expectMisuse(
        inject({ user })(({ user }) => {}),
        'BAD_HOOK',
        '"user" answered after',
      )
  })
})

describe('a provider that keeps its call', () => {
  function* yielding(value) {
    yield value
  }
  const forms = { plain: () => 5, generator: () => yielding(5), promise: () => Promise.resolve(5) }
  for (const [form, give] of Object.entries(forms)) {
    it(`never sees its own value there, cold or hot: ${form}`, async () => {
      let kept
      const fn = inject({ n: (call) => ((kept = call), give()) })((id, { n }) => n)
      for (let count = 0; count < 1100; count++)
        expect([await fn(7), kept.args, kept.named]).to.eql([5, [7], { id: 7 }])
    })
  }
})

describe('a teardown that fails after a failure', () => {
  afterEach(() => sinon.restore())
  const forms = {
    generator: (error) =>
      function* () {
        try {
          yield
        } finally {
          raise(error)
        }
      },
    'async generator': (error) =>
      async function* () {
        yield* forms.generator(error)()
      },
    scoped: (error) =>
      scoped((use) => {
        thrownBy(use)
        raise(error)
      }),
    'async scoped': (error) => scoped((use) => outcomeOf(use).catch(() => raise(error))),
  }
  const failing = (a, error) => inject({ a })(({ a }) => raise(error))

  for (const [form, providerOf] of Object.entries(forms)) {
    it(`throws the later error, which has the earlier as suppressed: ${form}`, async () => {
      const [first, second, third] = ['function', 'b', 'a'].map((name) => new Error(name))
      const fn = inject({ a: forms['async generator'](third), b: providerOf(second) })
      expect(await failureOf(fn(({ a, b }) => raise(first)))).to.equal(third)
      expect([third.suppressed, second.suppressed, first.suppressed]).to.eql([
        second,
        first,
        undefined,
      ])
    })
  }

  it('does so for an async function, a generator and whenDone', async () => {
    const under = (form) => (error) => inject({ a: forms[form](error) })
    for (const decorator of [under('generator'), under('async scoped')]) {
      const [first, second, third] = [1, 2, 3].map((n) => new Error(n))
      await rejectionOf(decorator(second)(async ({ a }) => raise(first))())
      const rows = decorator(third)(async function* ({ a }) {
        yield raise(first)
      })
      await rejectionOf(rows().next())
      expect([second.suppressed, third.suppressed]).to.eql([first, first])
    }
    const later = await rejectionOf(whenDone(Promise.reject('earlier'), () => raise(new Error())))
    expect(later.suppressed).to.equal('earlier')
  })

  it('keeps what the later error had suppressed, and only the latest of many calls', () => {
    const own = new Error('own')
    const later = Object.assign(new Error('later'), { suppressed: own })
    for (const first of ['one', 'two']) thrownBy(failing(forms.generator(later), first))
    expect([later.suppressed, own.suppressed]).to.eql([own, 'two'])
  })

  it('adds nothing to an error that just passes through', () => {
    const failure = new Error()
    expect(thrownBy(failing(forms.generator(failure), failure))).not.to.have.property('suppressed')
  })

  it('logs the earlier error where the later cannot hold it', () => {
    const logged = sinon.stub(console, 'error')
    for (const later of ['text', Object.freeze(new Error())])
      expect(thrownBy(failing(forms.generator(later), 'earlier'))).to.equal(later)
    expect(logged.args.map((args) => args.at(-1))).to.eql(['earlier', 'earlier'])
  })
})

describe('inject with teardown above a hook that collects a generator into an array', () => {
  const log = []
  const withTx = inject({
    *tx() {
      try {
        yield 'tx'
        log.push('commit')
      } finally {
        log.push('release')
      }
    },
  })
  function* rows({ tx }) {
    yield tx
  }
  const listed = decoration((call) => [...call.proceed()], { name: 'listed' })
  const coListed = codecoration(
    function* (call) {
      return new Set(yield* call)
    },
    { name: 'listed' },
  )

  it('is an error that names the hook and the fix', () => {
    for (const hook of [listed, coListed])
      expectMisuse(
        () => [...pipeline(withTx, hook)(rows)()],
        'BAD_RESULT',
        'listed',
        'outside inject',
      )
    expect(pipeline(listed, withTx)(rows)()).to.eql(['tx'])
  })

  it("still yields the items of another iterator, and of a guard's answer", () => {
    const viaList = decoration((call) => [...call.proceed()].values())
    const cached = predecoration((call) => call.answer(['kept']))
    expect([viaList, cached].flatMap((hook) => [...withTx(hook(rows))()])).to.eql(['tx', 'kept'])
  })
})

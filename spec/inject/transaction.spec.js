import { expect } from 'chai'
import { createRequire } from 'node:module'
import { errordecoration, pipeline } from 'predecorate'
import { guard, inject, override, provider, scoped, transaction } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'
import { createLedger, tick } from './ledger.js'

const failure = new Error('failure')
const ignore = () => {}

let ledger
let atomic

function setUp(options, kind) {
  ledger = createLedger(kind)
  atomic = transaction(ledger.begin, { savepoint: ledger.savepoint, ...options })
}

/** Runs a body with a transaction of some propagation. */
const using = (tx, body, config) => inject({ tx }, config)(async ({ tx }) => body(tx))()
const usingSync = (tx, body) => inject({ tx })(({ tx }) => body(tx))()
const write = (row, tx = atomic) => using(tx, (own) => own.write(row))
const writeAndFail = (row, tx = atomic) => using(tx, (own) => (own.write(row), raise(failure)))

async function expectTransactionError(promise, cause, ...words) {
  const error = await rejectionOf(promise)
  expectMisuse(() => raise(error), 'TRANSACTION', ...words)
  expect(error.cause).to.equal(cause)
}

describe('a transaction', () => {
  beforeEach(() => setUp())
  afterEach(() => sinon.restore())

  it('is joined by nested calls, of either build', async () => {
    const other = createRequire(import.meta.url)('predecorate/inject')
    const writeOther = other.inject({ tx: atomic })(async ({ tx }) => tx.write('c'))
    await using(atomic, async () => [
      await write('a'),
      await write('b', atomic.mandatory),
      await writeOther(),
    ])
    expect([ledger.rows, ledger.log]).to.eql([
      ['a', 'b', 'c'],
      ['begin', 'commit'],
    ])
  })

  it('stores nothing when one branch fails while another is between two calls', async () => {
    let late
    const credit = async () => (await write('first'), await tick(), await tick(), write('credit'))
    const transfer = using(atomic, () => Promise.all([writeAndFail('debit'), (late = credit())]))
    expect(await rejectionOf(transfer)).to.equal(failure)
    await expectTransactionError(late, failure, 'has failed')
    expect([ledger.rows, ledger.log]).to.eql([[], ['begin', 'undo begin']])
  })

  it('rolls back only after a branch that is inside a joined call has settled', async () => {
    const slow = () => using(atomic, async (tx) => (await tick(), await tick(), tx.write('credit')))
    await rejectionOf(using(atomic, () => Promise.all([slow(), writeAndFail('debit')])))
    expect([ledger.rows, ledger.log]).to.eql([[], ['begin', 'undo begin']])
  })

  it('commits only after a joined call that nobody awaits', async () => {
    await using(atomic, () => void using(atomic, async (tx) => (await tick(), tx.write('slow'))))
    expect([ledger.rows, ledger.log]).to.eql([['slow'], ['begin', 'commit']])
  })

  it('rolls back for a failure that was caught, and points to .nested', async () => {
    const order = using(atomic, (tx) => (tx.write('order'), writeAndFail('coupon').catch(ignore)))
    await expectTransactionError(order, failure, '.nested')
    expect(ledger.rows).to.eql([])
  })

  it('makes a late call wait for the commit, and begin anew only if that succeeded', async () => {
    let late
    const order = () => using(atomic, () => void (late = tick().then(() => write('late'))))
    await order()
    await late
    expect(ledger.log).to.eql(['begin', 'commit', 'begin', 'commit'])
    ledger.failCommits = 1
    const error = await rejectionOf(order())
    await expectTransactionError(late, error)
    expect(ledger.rows).to.eql(['late'])
  })

  it('lets requiresNew and suspend work after it has failed', async () => {
    const order = using(atomic, async () => {
      await writeAndFail('order').catch(ignore)
      await write('audit', atomic.requiresNew)
      await atomic.suspend(() => write('metric'))
    })
    await rejectionOf(order)
    expect(ledger.rows).to.eql(['audit', 'metric'])
  })

  it('is mandatory where a function says so', async () => {
    await expectTransactionError(write('a', atomic.mandatory), undefined, '"tx"', '.mandatory')
    const suspended = using(atomic, () => atomic.suspend(() => write('a', atomic.mandatory)))
    await expectTransactionError(suspended, undefined, '.mandatory')
  })

  it('gives the innermost to whatever depends on it afterwards', async () => {
    const repository = provider({ tx: atomic }, ({ tx }) => tx, { lifetime: 'outermost' })
    const inner = inject({ own: atomic.requiresNew, repository })(
      async ({ own, repository: same }) => [
        own === same,
        own === (await using(atomic, (tx) => tx)),
      ],
    )
    expect(await using(repository, () => inner())).to.eql([true, true])
  })

  it('gives requiresNew a connection and dependents of its own, within one call too', async () => {
    let connections = 0
    const connection = provider(() => ++connections)
    const own = transaction({ connection }, (values) =>
      scoped(async (use) => use(values.connection)),
    )
    const repository = provider({ tx: own }, ({ tx }) => tx)
    const fn = inject({ outer: repository, tx: own.requiresNew, inner: repository })(
      async ({ outer, tx, inner }) => [outer, tx, inner],
    )
    expect(await fn()).to.eql([1, 2, 2])
  })

  it('lets nested and requiresNew fail alone, in a call whose user is looked up in it', async () => {
    const user = provider({ tx: atomic }, () => 'ada')
    for (const tx of [atomic.nested, atomic.requiresNew]) {
      const coupon = inject({ user, tx })(async ({ user, tx }) => (tx.write(user), raise(failure)))
      await using(atomic, async (own) => (own.write('order'), coupon().catch(ignore)))
    }
    expect(ledger.rows).to.eql(['order', 'order'])
  })

  it('is joined from a scoped provider that has begun it around its callback', async () => {
    const viaService = scoped((use) => using(atomic, async () => (await tick(), use('value'))))
    for (const lifetime of ['call', 'outermost']) {
      const value = provider(() => viaService, { lifetime })
      for (const one of [viaService, value])
        await rejectionOf(using(one, async () => (await write('a'), raise(failure))))
    }
    expect([ledger.rows, ledger.log.length]).to.eql([[], 8])
  })

  it('is not joined from a scoped provider that a pool calls back in its context', async () => {
    let release
    const pooled = scoped((use) => new Promise((resolve) => (release = () => resolve(use(1)))))
    const waiting = using(pooled, () => write('own'))
    await rejectionOf(using(atomic, async () => (release(), await waiting, raise(failure))))
    expect(ledger.rows).to.eql(['own'])
  })

  it('counts a call that gets a shared value which was built on it as joined', async () => {
    const repository = provider({ tx: atomic }, ({ tx }) => tx, { lifetime: 'outermost' })
    const order = using(repository, () => writeAndFail('a', repository).catch(ignore))
    await expectTransactionError(order, failure, '.nested')
  })

  it('commits on a value that is control flow, and still throws it', async () => {
    setUp({ commitOn: (error) => error === failure })
    const job = sinon.fake()
    const order = using(atomic, async () => {
      atomic.afterCommit(job)
      await writeAndFail('joined').catch(ignore)
      await writeAndFail('nested', atomic.nested)
    })
    expect(await rejectionOf(order)).to.equal(failure)
    expect([ledger.rows, job.callCount]).to.eql([['joined', 'nested'], 1])
  })

  it('rolls back where commitOn throws or returns a promise', async () => {
    setUp({ commitOn: () => Promise.reject(failure) })
    for (const call of [writeAndFail('a'), using(atomic, () => writeAndFail('b'))])
      expect(await rejectionOf(call)).to.include({ code: 'BAD_HOOK' })
    expect(ledger.rows).to.eql([])
  })

  it('is retried by the call that began it, after a failed call or a failed commit', async () => {
    const retry = sinon.fake(async (error, attempt) => attempt < 3)
    setUp({ retry })
    ledger.failCommits = 1
    let runs = 0
    const jobs = []
    await using(atomic, async () => {
      const run = ++runs
      atomic.afterCommit(() => jobs.push(run))
      await (run === 1 ? writeAndFail(run).catch(ignore) : write(run))
    })
    expect(retry.args.map(([{ message }, attempt]) => `${message} ${attempt}`)).to.eql([
      'failure 1',
      'commit failed 2',
    ])
    expect([ledger.rows, jobs]).to.eql([[3], [3]])
    expect(await rejectionOf(writeAndFail('never'))).to.equal(failure)
    expect(retry.callCount).to.equal(5)
  })

  it("keeps only the last attempt of a driver's own retry", async () => {
    const jobs = []
    const twice = transaction(() => scoped(async (use) => (await use(1), use(2))))
    await using(twice, (attempt) => twice.afterCommit(() => jobs.push(attempt)))
    expect(jobs).to.eql([2])
  })

  it('takes a generator for its factory, and throws a cancel into that', async () => {
    const log = []
    const generated = transaction(async function* () {
      try {
        yield 'tx'
        log.push('commit')
      } catch (error) {
        log.push('rollback')
        throw error
      }
    })
    const rows = inject({ tx: generated })(async function* ({ tx }) {
      yield* [tx, tx]
    })
    for await (const _ of rows());
    for await (const _ of rows()) break
    expect(log).to.eql(['commit', 'rollback'])
  })

  it('rejects a call from its own factory or teardown, which would begin again without end', async () => {
    for (const when of ['before', 'after']) {
      const endless = transaction(async function* () {
        if (when === 'before') await using(endless, ignore)
        yield 'tx'
        await using(endless.requiresNew, ignore)
      })
      expect(await rejectionOf(using(endless, ignore))).to.include({ code: 'BAD_HOOK' })
    }
  })

  it('rejects a factory or a savepoint that has no way to roll back', async () => {
    expect(
      (
        await rejectionOf(
          using(
            transaction(async () => 'db'),
            ignore,
          ),
        )
      ).message,
    ).to.include('scoped')
    setUp({ savepoint: (tx) => tx })
    const order = using(atomic, () => write('a', atomic.nested))
    expect((await rejectionOf(order)).message).to.include('its savepoint must return')
  })

  it('lets a guard inside it roll back, and a hook outside it see the failure', async () => {
    const seen = []
    const fn = pipeline(
      errordecoration((error) => void seen.push([error, ledger.log.at(-1)])),
      inject({ tx: atomic }),
      guard({ tx: atomic }, ({ tx }) => (tx.write('a'), raise(failure))),
    )(async ({ tx }) => tx)
    await rejectionOf(fn())
    expect([seen, ledger.rows]).to.eql([[[failure, 'undo begin']], []])
  })

  describe('with savepoints', () => {
    it('undoes only the writes and the jobs of the one that fails', async () => {
      const jobs = []
      await using(atomic, async () => {
        await write('order')
        await using(
          atomic.nested,
          () => (atomic.afterCommit(() => jobs.push('lost')), writeAndFail('coupon')),
        ).catch(ignore)
        await using(
          atomic.nested,
          () => (atomic.afterCommit(() => jobs.push('kept')), write('line')),
        )
      })
      expect([ledger.rows, jobs]).to.eql([['order', 'line'], ['kept']])
    })

    it('begins a transaction where none is open', async () => {
      await write('a', atomic.nested)
      expect(ledger.log).to.eql(['begin', 'commit'])
    })

    it('runs those of one parent one at a time', async () => {
      const calls = () => [
        write('a', atomic.nested),
        writeAndFail('b', atomic.nested),
        write('c', atomic.nested),
      ]
      await using(atomic, () => using(atomic, () => Promise.allSettled(calls())))
      expect(ledger.rows).to.eql(['a', 'c'])
      expect(ledger.log.join()).to.equal(
        'begin,savepoint,release,savepoint,undo savepoint,savepoint,release,commit',
      )
    })

    it('fails whole when one is rolled back beside another joined call', async () => {
      const slow = () => using(atomic, tick)
      const nested = () => writeAndFail('a', atomic.nested)
      const deeper = () => using(atomic.nested, () => nested().catch(ignore))
      const longer = () => using(atomic, async () => (await tick(), await tick(), tick()))
      for (const calls of [
        [slow, nested],
        [nested, slow],
        [deeper, longer],
      ]) {
        const order = using(atomic, () => Promise.allSettled(calls.map((call) => call())))
        await expectTransactionError(order, failure, 'while another call')
      }
    })

    it('fails whole when the driver cannot undo one', async () => {
      const broken = new Error('connection lost')
      setUp({ savepoint: (tx) => scoped((use) => use(tx).catch(() => raise(broken))) })
      const order = using(atomic, () => writeAndFail('a', atomic.nested).catch(ignore))
      await expectTransactionError(order, broken, 'its savepoint failed')
    })

    it('is an error to inject without the option, at decoration', () => {
      const { nested } = transaction(ledger.begin)
      expectMisuse(() => inject({ nested }), 'BAD_PARAMS', '"nested"', 'option savepoint')
      expectMisuse(() => provider({ nested }, ignore), 'BAD_PARAMS', 'option savepoint')
    })
  })

  describe('with jobs', () => {
    it('runs them in order and outside itself, and waits for them', async () => {
      const logged = sinon.stub(console, 'error')
      await using(atomic, async () => {
        atomic.afterCommit(() => write('first'))
        atomic.afterCommit(async () => raise(failure))
        await using(atomic.nested, () => atomic.afterCommit(() => write('second')))
        await write('order')
      })
      expect([ledger.rows, logged.args.map((args) => args[1])]).to.eql([
        ['order', 'first', 'second'],
        [failure],
      ])
    })

    it('runs one at once where none is open', () => {
      const job = sinon.fake()
      atomic.afterCommit(job)
      expect(job.callCount).to.equal(1)
    })

    it('runs those of requiresNew after its own commit, outside the outer one too', async () => {
      const audit = () => using(atomic.requiresNew, () => atomic.afterCommit(() => write('job')))
      await rejectionOf(using(atomic, async () => (await audit(), raise(failure))))
      expect(ledger.rows).to.eql(['job'])
    })
  })

  describe('with streams', () => {
    const lines = (tx) =>
      inject({ tx })(async function* (rows, { tx }) {
        for (const row of rows) yield (await tick(), tx.write(row), await write(`${row} joined`))
      })

    it('is joined by the steps of a generator, and is not retried once one is handed over', async () => {
      setUp({ retry: () => true })
      for await (const _ of lines(atomic)(['a']));
      ledger.failCommits = 1
      const failing = lines(atomic)(['b'])
      await failing.next()
      expect((await rejectionOf(failing.next())).message).to.equal('commit failed')
      expect(ledger.rows).to.eql(['a', 'a joined'])
    })

    it('commits after a joined generator that was left early', async () => {
      await using(atomic, async () => {
        for await (const _ of lines(atomic)(['a', 'b'])) break
      })
      expect(ledger.rows).to.eql(['a', 'a joined'])
    })

    it('closes a generator that nobody reads to its end, so that it can roll back', async () => {
      for (const tx of [atomic, atomic.nested]) {
        let generator
        const order = using(
          atomic,
          async () => (await (generator = lines(tx)(['a', 'b'])).next(), raise(failure)),
        )
        expect(await rejectionOf(order)).to.equal(failure)
        await expectTransactionError(generator.next(), failure)
      }
      expect(ledger.log.join()).to.equal(
        'begin,undo begin,begin,savepoint,undo savepoint,undo begin',
      )
    })

    it('fails, and does not hang, where it ends with a joined generator still open', async () => {
      for (const tx of [atomic, atomic.nested]) {
        const order = using(atomic, async () => void (await lines(tx)(['a', 'b']).next()))
        await expectTransactionError(order, undefined, 'still open')
      }
      expect(ledger.rows).to.eql([])
    })

    it("lets a generator's reader roll back a savepoint between two rows", async () => {
      await using(atomic, async () => {
        for await (const _ of lines(atomic)(['a']))
          await writeAndFail('x', atomic.nested).catch(ignore)
      })
      expect(ledger.rows).to.eql(['a', 'a joined'])
    })

    it('rejects a savepoint that would wait for that of the generator being read', async () => {
      const order = using(atomic, async () => {
        for await (const _ of lines(atomic.nested)(['a'])) await write('x', atomic.nested)
      })
      await expectTransactionError(order, undefined, 'still being read')
    })

    it('does not wait for a joined stream that it is itself holding back', async () => {
      const download = () => using(atomic, () => new Response('rows'), { untilDone: true })
      await expectTransactionError(using(atomic, download), undefined, 'untilDone')
      expect(await (await using(atomic, download, { untilDone: true })).text()).to.equal('rows')
      expect(ledger.log.join()).to.equal('begin,undo begin,begin,commit')
    })
  })

  describe('on a sync driver', () => {
    beforeEach(() => setUp({}, { isSync: true }))

    it('stays sync, with savepoints and jobs', () => {
      const jobs = []
      const result = usingSync(atomic, (tx) => {
        atomic.afterCommit(() => jobs.push('job'))
        thrownBy(() => usingSync(atomic.nested, (own) => (own.write('lost'), raise(failure))))
        usingSync(atomic, (own) => own.write('kept'))
        return 'done'
      })
      expect([result, ledger.rows, jobs]).to.eql(['done', ['kept'], ['job']])
    })

    it('warns once of an async function, for which it does not wait', async () => {
      const warned = sinon.stub(console, 'warn')
      for (const tx of [atomic, transaction(() => scoped((use) => use('tx')))]) {
        const fn = inject({ tx })(async (options) => {})
        await Promise.all([fn(), fn()])
      }
      usingSync(atomic, ignore)
      await using(transaction(createLedger().begin), ignore)
      expect(warned.args.map(([text]) => text.includes('did not wait'))).to.eql([true, true])
    })

    it('keeps joined calls sync where the database is an async provider', async () => {
      const db = provider(async () => ledger, { lifetime: 'app' })
      atomic = transaction({ db }, ({ db }) => db.begin(), { savepoint: ledger.savepoint })
      const order = inject({ tx: atomic })(({ tx }) => {
        thrownBy(() => usingSync(atomic.nested, (own) => (own.write('lost'), raise(failure))))
        tx.write(usingSync(atomic, () => 'kept'))
      })
      await order()
      await order()
      expect(ledger.rows).to.eql(['kept', 'kept'])
      expect(ledger.log).to.not.include('a promise in a sync transaction')
    })

    it('rolls back a throw where the database is an async provider', async () => {
      const db = provider(async () => ledger, { lifetime: 'app' })
      const begin = ({ db }) => db.begin()
      const providers = [
        transaction({ db }, begin),
        provider({ db }, begin),
        provider({ db }, begin, { lifetime: 'outermost' }),
      ]
      for (const tx of providers) {
        for (const names of [{ tx }, { tx, db }, { db, tx }]) {
          const fn = inject(names)(({ tx }) => (tx.write('a'), raise(failure)))
          expect([await rejectionOf(fn()), await rejectionOf(fn())]).to.eql([failure, failure])
        }
      }
      expect([ledger.rows, [...new Set(ledger.log)]]).to.eql([[], ['begin', 'undo begin']])
    })
  })

  describe('under an override', () => {
    const all = () => [atomic, atomic.nested, atomic.requiresNew, atomic.mandatory]

    it('gives a bare fake to all four, and still runs jobs after the call', async () => {
      const log = []
      const values = await override(
        atomic,
        () => 'fake',
        () =>
          using(atomic, async () => {
            atomic.afterCommit(() => log.push('job'))
            const got = await Promise.all(all().map((tx) => using(tx, (value) => value)))
            return (log.push('end'), got)
          }),
      )
      expect([values, log, ledger.log]).to.eql([Array(4).fill('fake'), ['end', 'job'], []])
    })

    it('takes another transaction, a scoped or a singleton in its place', async () => {
      const other = createLedger()
      for (const replacement of [transaction(other.begin), other.begin]) {
        const undo = override(atomic, replacement)
        await using(atomic, () => writeAndFail('a', atomic.nested).catch(() => write('b')))
        await undo()
      }
      const shared = provider(
        sinon.fake(() => ({})),
        { lifetime: 'app' },
      )
      const [first, second] = await override(atomic, shared, () =>
        Promise.all([atomic, shared].map((tx) => using(tx, (value) => value))),
      )
      expect([other.rows, ledger.log, first === second]).to.eql([['b', 'b'], [], true])
    })

    it('is still joined where the override is of something else', async () => {
      const user = provider(() => 'ada')
      await using(atomic, () =>
        override(
          user,
          () => 'bob',
          () => write('a'),
        ),
      )
      expect(ledger.log).to.eql(['begin', 'commit'])
    })
  })

  const mistakes = [
    [
      () => transaction(ignore, { lifetime: 'app' }),
      'UNKNOWN_OPTION',
      'savepoint, retry, commitOn',
    ],
    [() => transaction(ignore, { retry: 3 }), 'BAD_PARAMS', 'retry must be a function'],
    [() => transaction(ignore, { async commitOn() {} }), 'BAD_PARAMS', 'without async'],
    [
      () => transaction({ db: undefined }, ignore),
      'BAD_PARAMS',
      'transaction: the provider of "db"',
    ],
    [() => atomic.afterCommit(Promise.resolve()), 'BAD_PARAMS', 'must be a function'],
    [() => atomic.suspend(), 'BAD_PARAMS', 'must be a function'],
    [() => override(atomic.nested, ignore), 'BAD_PARAMS', 'the transaction itself'],
    [() => provider({ atomic }, ignore, { lifetime: 'app' }), 'BAD_PARAMS', '"atomic"'],
  ]
  for (const [action, ...expected] of mistakes)
    it(`rejects ${String(action).slice(6)}`, () => expectMisuse(action, ...expected))
})

// Random trees of transactional calls, and a runner that records what happened in one.
// Nothing here waits for more than microtasks, so a tree that is not done after one turn hangs.

import fc from 'fast-check'
import { AsyncResource } from 'node:async_hooks'
import { inject, provider, scoped, transaction } from 'predecorate/inject'

export class Failure extends Error {}
/** The transaction is run again after this, up to `ATTEMPTS` times. */
export class Conflict extends Failure {}
/** The transaction commits after this. */
export class Redirect extends Error {}
export const ATTEMPTS = 2

const mostly = (usual, ...others) => fc.constantFrom(usual, usual, usual, ...others)
const anyPause = fc.constantFrom(0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89)

function anyCall(depth) {
  const simple = fc.oneof(
    fc.constantFrom({ write: true }, { write: true }, { job: 'works' }, { job: 'fails' }),
    fc.record({ pause: anyPause }),
  )
  const step = depth === 0 ? simple : fc.oneof(simple, anyCallingStep(anyCall(depth - 1)))
  return fc.record({
    mode: mostly('join', 'nested', 'nested', 'nested', 'requiresNew', 'mandatory', 'suspend'),
    source: mostly('itself', 'call', 'outermost'),
    steps: fc.array(step, { minLength: 1, maxLength: 3 }),
    throws: mostly(null, null, null, null, Failure, Failure, Conflict, Redirect),
    // With 2, every commit fails, and so does the release of a savepoint.
    failingCommits: mostly(0, 0, 0, 0, 0, 1, 1, 2),
  })
}

function anyCallingStep(call) {
  const awaited = fc.record({ call, isCaught: fc.boolean() })
  const branch = fc.array(
    fc.oneof(awaited, awaited, fc.record({ pause: anyPause }), fc.constant({ job: 'works' })),
    { minLength: 1, maxLength: 3 },
  )
  return fc.oneof(
    awaited,
    fc.record({ all: fc.array(branch, { minLength: 2, maxLength: 3 }), isCaught: fc.boolean() }),
    fc.record({ notAwaited: branch }),
  )
}

export const anyTrees = fc.array(anyCall(3), { minLength: 1, maxLength: 2 })
export const anyDriver = fc.record({
  form: fc.constantFrom('scoped', 'generator'),
  latency: fc.constantFrom(0, 1, 4, 30),
})

async function pause(count) {
  while (count-- > 0) await undefined
}

/**
 * A database in memory. A *unit* is a transaction or a savepoint. As in SQL, rolling back to a
 * savepoint drops all that its connection has written since, whoever wrote it.
 */
function driverOf({ form, latency }, trace) {
  // A pool may run a callback in the async context of another caller.
  const inPool = AsyncResource.bind((use, unit) => use(unit))

  async function* open(parent) {
    await pause(latency)
    const rows = parent?.rows ?? []
    const start = rows.length
    const unit = { parent, rows, state: 'open', calls: [], savepoints: [], openedAt: trace.now() }
    trace.units.push(unit)
    parent?.savepoints.push(unit)
    let state = 'undone'
    try {
      yield unit
      const [{ attempts, failingCommits }] = unit.calls
      unit.isCommitRejected = (parent ? 2 : attempts.length) <= failingCommits
      if (unit.isCommitRejected) throw new Conflict()
      state = 'kept'
    } finally {
      Object.assign(unit, { state: 'ending', endingAt: trace.now() })
      await pause(latency)
      if (state === 'undone') rows.length = Math.min(start, rows.length)
      else if (!parent) trace.stored.push(...rows)
      Object.assign(unit, { state, endedAt: trace.now() })
    }
  }

  if (form === 'generator') return open
  return (parent) =>
    scoped(async (use) => {
      const steps = open(parent)
      const { value: unit } = await steps.next()
      await (async () => inPool(use, unit))().then(
        () => steps.next(),
        (error) => steps.throw(error),
      )
    })
}

/** Starts the trees at once, and returns their trace when nothing is left to run. */
export async function traceOf(trees, driver) {
  let clock = 0
  const trace = { now: () => ++clock, units: [], calls: [], writes: [], jobs: [], stored: [] }
  const open = driverOf(driver, trace)
  const atomic = transaction(() => open(), {
    savepoint: open,
    retry: (error, attempt) => error instanceof Conflict && attempt < ATTEMPTS,
    commitOn: (error) => error instanceof Redirect,
  })
  const builtOnIt = (lifetime) => provider({ tx: atomic }, ({ tx }) => tx, { lifetime })
  const sources = { itself: undefined, call: builtOnIt('call'), outermost: builtOnIt('outermost') }
  const functions = new Map()

  /** A function gets its unit from its mode's provider, or from a value that is built on `atomic`. */
  function functionFor({ mode, source }) {
    if (mode === 'suspend') return (call) => atomic.suspend(() => attempt(call))
    const key = `${mode} ${source}`
    const own = mode === 'join' ? atomic : atomic[mode]
    const tx = sources[source] ?? own
    const providers = mode === 'join' || tx === own ? { tx } : { own, tx }
    if (!functions.has(key))
      functions.set(
        key,
        inject(providers)(async (call, { tx }) => attempt(call, tx)),
      )
    return functions.get(key)
  }
  const needsTransaction = inject({ tx: atomic.mandatory })(async ({ tx }) => tx)

  async function settle(record, run) {
    try {
      await run()
    } catch (error) {
      record.error = error
      throw error
    } finally {
      record.endedAt = trace.now()
    }
  }

  function start(node, caller) {
    const call = { ...node, caller, attempts: [], startedAt: trace.now() }
    trace.calls.push(call)
    return settle(call, () => functionFor(call)(call))
  }

  /** One run of a call's function. */
  function attempt(call, unit) {
    const run = { call, unit, startedAt: trace.now() }
    call.attempts.push(run)
    unit?.calls.push(call)
    return settle(run, async () => {
      await take(call.steps, run)
      if (call.throws) throw new call.throws()
    })
  }

  async function take(steps, run) {
    for (const step of steps) {
      const ignore = (error) => (step.isCaught ? undefined : Promise.reject(error))
      if (step.pause) await pause(step.pause)
      if (step.write) await write(run)
      if (step.job) addJob(run, step.job === 'fails')
      if (step.call) await start(step.call, run).catch(ignore)
      if (step.notAwaited) take(step.notAwaited, run).catch(() => {})
      if (step.all) await Promise.all(step.all.map((branch) => take(branch, run))).catch(ignore)
    }
  }

  /**
   * No library can see a function write on its own `tx` while a savepoint that it did not await is
   * open. So a function that has left a call running writes through a joined call.
   */
  function write(run) {
    const isRunning = (call) => !call.endedAt && callersOf(call).includes(run)
    if (!run.unit || trace.calls.some(isRunning))
      return start({ mode: 'join', steps: [{ write: true }], failingCommits: 0 }, run)
    const row = { unit: run.unit, at: trace.now() }
    trace.writes.push(row)
    run.unit.rows.push(row)
  }

  function addJob(run, fails) {
    const job = { unit: run.unit, addedAt: trace.now(), runs: [], fails }
    trace.jobs.push(job)
    void atomic.afterCommit(async () => {
      job.runs.push(trace.now())
      job.joined = await needsTransaction().catch(() => undefined)
      job.endedAt = trace.now()
      if (fails) throw new Failure()
    })
  }

  for (const tree of trees) start(tree).catch(() => {})
  await new Promise((resolve) => setImmediate(resolve))
  return trace
}

/** The runs of the functions that a call was made in, innermost first. */
export const callersOf = ({ caller }) => (caller ? [caller, ...callersOf(caller.call)] : [])

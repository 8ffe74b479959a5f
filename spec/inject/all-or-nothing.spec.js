// Holds the trace of a random tree of calls against the rules of a transaction.

import { expect } from 'chai'
import fc from 'fast-check'
import sinon from 'sinon'
import { itHolds } from '../support/property.js'
import {
  anyDriver,
  anyTrees,
  ATTEMPTS,
  callersOf,
  Conflict,
  Redirect,
  traceOf,
} from './call-trees.js'

/** A unit and those around it, innermost first. The last is the transaction. */
const chainOf = (unit) => (unit ? [unit, ...chainOf(unit.parent)] : [])
const isKept = ({ state }) => state === 'kept'
const isCommitted = (unit) => chainOf(unit).every(isKept)
const hasFailed = ({ error }) => error !== undefined && !(error instanceof Redirect)
const joins = ({ mode }) => mode !== 'requiresNew' && mode !== 'suspend'
const began = ({ call, unit }) => unit?.calls[0] === call
const runsIn = (unit) => unit.calls.map((call) => call.attempts.find((run) => run.unit === unit))

/** The innermost unit around a call that had not been released or committed by that time. */
const unitAround = ({ caller }, time) =>
  chainOf(caller?.unit).find((unit) => !(isKept(unit) && unit.endedAt < time))

/** Whether a savepoint in this transaction was rolled back while another joined call was running. */
function mayHaveLostWrites(unit, { units, calls }) {
  const overlaps = (savepoint) => (call) =>
    (call.mode === 'join' || call.mode === 'mandatory') &&
    call.caller?.unit?.rows === savepoint.rows &&
    call.startedAt < savepoint.calls[0]?.endedAt &&
    call.endedAt > savepoint.calls[0].startedAt &&
    !chainOf(call.attempts[0]?.unit ?? call.caller.unit).includes(savepoint) &&
    !callersOf(savepoint.calls[0]).some(
      (run) => run.call === call && !(run.endedAt < savepoint.endedAt),
    )
  return units
    .filter((other) => other.parent && other.rows === unit.rows && !isKept(other))
    .some((savepoint) => calls.some(overlaps(savepoint)))
}

const mustRollBack = (unit) =>
  unit.isCommitRejected ||
  runsIn(unit).some(hasFailed) ||
  unit.savepoints.some(({ isCommitRejected }) => isCommitRejected)

/** Each returns whatever breaks it. */
const RULES = {
  'every call settles': ({ calls }) => calls.filter(({ endedAt }) => !endedAt),

  'every transaction and savepoint ends': ({ units }) => units.filter(({ endedAt }) => !endedAt),

  'a row is stored once if its transaction commits, and otherwise never': ({ writes, stored }) =>
    writes.filter(
      (row) => stored.filter((other) => other === row).length !== Number(isCommitted(row.unit)),
    ),

  'a unit ends after the calls that joined it, and after its savepoints': ({ units }) =>
    units.filter(
      (unit) =>
        runsIn(unit).some(({ endedAt }) => endedAt > unit.endingAt) ||
        unit.endedAt > unit.parent?.endingAt,
    ),

  'a failed call rolls back its unit, even if it is caught': ({ units }) =>
    units.filter((unit) => isKept(unit) && mustRollBack(unit)),

  'nothing is rolled back without a cause': (trace) =>
    trace.units.filter(
      (unit) =>
        !isKept(unit) && !chainOf(unit).some(mustRollBack) && !mayHaveLostWrites(unit, trace),
    ),

  'the savepoints of one parent run one at a time': ({ units }) =>
    units.filter((unit, at) =>
      units
        .slice(0, at)
        .some(
          (other) => unit.parent && other.parent === unit.parent && other.endedAt > unit.openedAt,
        ),
    ),

  'a function gets the unit that its mode promises': ({ calls }) =>
    calls
      .flatMap(({ attempts }) => attempts)
      .filter((run) => {
        const { call, unit } = run
        const around = joins(call) ? unitAround(call, run.startedAt) : undefined
        if (call.mode === 'suspend') return false
        if (call.mode === 'mandatory' || (call.mode === 'join' && around)) return unit !== around
        return !began(run) || unit.parent !== around
      }),

  'nothing joins a unit that has failed': ({ calls }) =>
    calls.filter((call) => {
      const hadFailed = (unit) =>
        (!isKept(unit) && unit.endingAt < call.startedAt && !unit.isCommitRejected) ||
        unit.calls.some(
          (other) =>
            !began(other.attempts[0]) && hasFailed(other) && other.endedAt < call.startedAt,
        )
      return joins(call) && call.attempts.length > 0 && chainOf(call.caller?.unit).some(hadFailed)
    }),

  'a call is rejected only after a failure, or if its mandatory transaction is missing': ({
    calls,
  }) =>
    calls.filter((call) => {
      if (call.attempts.length > 0) return false
      if (!joins(call) || call.error?.code !== 'TRANSACTION') return true
      if (isCommitted(call.caller?.unit))
        return (
          call.mode !== 'mandatory' || chainOf(call.caller?.unit).at(-1)?.endingAt > call.endedAt
        )
      return call.mode !== 'mandatory' && call.error.cause === undefined
    }),

  'the caller is told whether its unit was kept': ({ calls }) =>
    calls.filter((call) => {
      const run = call.attempts.at(-1)
      if (!run) return false
      if (!began(run) || isKept(run.unit)) return call.error !== run.error
      if (hasFailed(run)) return call.error !== run.error
      return !(call.error?.code === 'TRANSACTION' || call.error instanceof Conflict)
    }),

  'only the call that began a transaction retries it, as often as it may': ({ calls }) =>
    calls.filter(({ attempts, error }) => {
      const ownsTransaction = (run) => began(run) && !run.unit.parent
      const mayRetry = (run) => ownsTransaction(run) && !isKept(run.unit)
      const givesUpEarly =
        error instanceof Conflict && attempts.length < ATTEMPTS && attempts.some(ownsTransaction)
      return attempts.length > ATTEMPTS || !attempts.slice(0, -1).every(mayRetry) || givesUpEarly
    }),

  'a job runs once after its commit, and otherwise never': ({ jobs }) =>
    jobs.filter(
      ({ unit, runs }) =>
        runs.length !== Number(isCommitted(unit)) || runs[0] < chainOf(unit).at(-1)?.endedAt,
    ),

  'a job runs outside any transaction': ({ jobs }) => jobs.filter(({ joined }) => joined),

  'jobs run in order, and the call waits for them': ({ jobs }) => {
    const transactionOf = ({ unit }) => chainOf(unit).at(-1)
    const queued = jobs.filter((job) => job.endedAt && job.addedAt < transactionOf(job)?.endingAt)
    return queued.filter(
      (job, at) =>
        job.endedAt > transactionOf(job).calls[0].endedAt ||
        queued
          .slice(0, at)
          .some(
            (other) => transactionOf(other) === transactionOf(job) && other.endedAt > job.runs[0],
          ),
    )
  },
}

describe('a random tree of transactional calls', () => {
  let logged
  beforeEach(() => sinon.replace(console, 'error', () => logged++))
  afterEach(() => sinon.restore())

  itHolds(
    'stores all of a transaction or none of it, and tells the caller which',
    fc.asyncProperty(anyTrees, anyDriver, async (trees, driver) => {
      logged = 0
      const trace = await traceOf(trees, driver)
      for (const [rule, breaches] of Object.entries(RULES))
        expect(breaches(trace).length, rule).to.equal(0)
      expect(logged, 'each failed job is logged').to.equal(
        trace.jobs.filter(({ fails, endedAt }) => fails && endedAt).length,
      )
    }),
    1000,
  )
})

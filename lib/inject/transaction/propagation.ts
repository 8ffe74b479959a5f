// What a call does about a transaction: it begins one, joins the open one, or opens a savepoint.

import { detach, type Ending, type Within } from '../../follow/ending.js'
import { after, settle } from '../../pending.js'
import { withValue } from '../../signature/place.js'
import { currentScope, inScope } from '../async-scope.js'
import { callFactory, createBuild } from '../build.js'
import type { InjectCall, JoinedCall, Resolved } from '../model.js'
import { scopeOfFactory, watchedCall } from '../outermost.js'
import { withResolvers } from '../promises.js'
import type { TransactionOptions } from '../provider-types.js'
import { registry } from '../registry.js'
import { onEnd } from '../teardown.js'
import {
  failedResult,
  isControlFlow,
  runAttempts,
  type Attempt,
  type Outcome,
  type Participant,
} from './attempt.js'
import { runJobs } from './jobs.js'
import { transactionError, type Transaction } from './state.js'

/** Begins a transaction from the values of its dependencies, and retries it as the options say. */
export function begin(participant: Participant, from: readonly Resolved[]): unknown {
  const { resolution, target, options } = participant
  const { name, definition } = target
  let isLater = false

  function run(attempt: Attempt, count: number): unknown {
    const build = createBuild(definition, resolution.environment, from)
    const call = watchedCall(resolution, build)
    const waited = from.some((one) => one.waited)
    const driver = { build, call, waited, start: () => callFactory(definition, from, call) }
    const outcome = inScope(scopeOfFactory(resolution, name, build), () => attempt(driver))

    return after(outcome, ({ transaction, failure, isFailedResult, isStreaming }) => {
      build.phase = 'ended'
      if (!failure) return finish(transaction!)
      if (isFailedResult) return undefined
      const again = !isStreaming && options.retry?.(firstFailureOf(failure.error), count)
      return after(again, (isAgain) => {
        if (isAgain) return run(attempt, count + 1)
        throw failure.error
      })
    })
  }

  /** A sync call stays sync, and so cannot wait for an async job. */
  function finish(transaction: Transaction): unknown {
    const pending = runJobs(transaction)
    return isLater || resolution.isAsync ? pending : detach(pending)
  }

  const result = runAttempts(participant, (attempt) => run(attempt, 1))
  isLater = true
  return result
}

/** A deadlock is worth a retry even where a service has caught it, or another branch has told of it. */
function firstFailureOf(error: any): unknown {
  return error?.code === 'TRANSACTION' && 'cause' in error ? error.cause : error
}

/** Runs the rest of a call in the open transaction, which fails if the call does. */
export function join(participant: Participant, transaction: Transaction): unknown {
  const { resolution, options, rest } = participant
  const { call, context } = resolution
  const joined = transaction.join(currentScope().joined)
  return takePart(
    participant,
    transaction,
    joined,
    () => rest(transaction),
    ({ how, error }) => {
      try {
        if (how === 'failed') failUnlessControlFlow(call, options, transaction, error)
        if (how === 'finished' && context?.hasSucceeded() === false)
          transaction.fail(failedResult(call))
      } catch (unsendable) {
        transaction.fail(unsendable)
        throw unsendable
      } finally {
        transaction.leave(joined)
      }
    },
  )
}

/**
 * `join` for the usual service: an async function that injects the transaction first. It takes half
 * as long as the way through a `Resolver`, and returns nothing where that is needed.
 */
export function joinAtOnce(
  call: InjectCall,
  options: TransactionOptions,
): Promise<unknown> | undefined {
  const {
    slot,
    dependency: { definition },
  } = call.layer.data
  const { environment, shared, builds, singleton, joined: outer } = currentScope()
  const open = shared.find((one) => one.definition === definition) as Transaction | undefined
  const isUsual =
    open?.state === 'open' &&
    !open.failed &&
    builds.length === 0 &&
    open.build.environment === environment &&
    open.build.changes === registry.changes
  if (!isUsual) return undefined

  const { provider, value, waited, build } = open.resolved!
  const args = withValue(slot!, call.args, value)
  const filled = {
    provider,
    value,
    earlier: undefined,
    waited,
    build,
    transaction: open,
    filled: slot!.name,
  }
  const joined = open.join(outer)
  const scope = { environment, shared, builds, singleton, joined }
  return (inScope(scope, () => call.inside(call.self, args, filled)) as Promise<unknown>).then(
    (result) => (open.leave(joined), result),
    (error: unknown) => {
      failUnlessControlFlow(call, options, open, error)
      open.leave(joined)
      throw error
    },
  )
}

/** Where `commitOn` itself fails, the transaction does so for that reason. */
function failUnlessControlFlow(
  call: InjectCall,
  options: TransactionOptions,
  transaction: Transaction,
  error: unknown,
): void {
  try {
    if (!isControlFlow(call, options, error)) transaction.fail(error)
  } catch (own) {
    transaction.fail(own)
  }
}

/** Runs the rest of a call in a savepoint, once the parent's earlier savepoints have ended. */
export function nest(participant: Participant, parent: Transaction): unknown {
  const { call } = participant.resolution
  const { root, build } = parent
  const { value, waited = false } = parent.resolved!
  const start = (): unknown => (parent.hasDriver ? participant.options.savepoint!(value) : value)

  function run(attempt: Attempt): unknown {
    parent.assertUsable(call)
    const savepoint = {
      depth: parent.depth + 1,
      isOverlapped: root.joinedCalls > callsAround(root),
    }
    root.savepoints.add(savepoint)
    return after(attempt({ build, call, parent, waited, start }), (outcome: Outcome) => {
      root.savepoints.delete(savepoint)
      const { failure, isDriverFailure, isFailedResult } = outcome
      if (!failure) return
      // Nothing is known of the writes in a savepoint that could not be opened, released or undone.
      if (isDriverFailure)
        parent.fail(
          transactionError(
            `${call.who}: its savepoint failed, so the whole transaction is rolled back`,
            failure.error,
          ),
        )
      if (savepoint.isOverlapped)
        failAll(
          parent,
          transactionError(
            `${call.who}: its savepoint was rolled back while another call was writing in the same transaction, so all of it is rolled back; await calls that inject .nested one by one`,
            failure.error,
          ),
        )
      if (!isFailedResult) throw failure.error
    })
  }

  const drive = (attempt: Attempt): unknown => inTurn(parent, () => run(attempt))
  parent.enter()
  const rest = (): unknown => runAttempts(participant, drive)
  return takePart(participant, parent, currentScope().joined, rest, () => parent.leave())
}

function failAll(transaction: Transaction | undefined, error: unknown): void {
  for (; transaction; transaction = transaction.parent) transaction.fail(error)
}

/** How many joined calls the present one is made from. They are waiting for it, and write nothing. */
function callsAround(root: Transaction): number {
  let count = 0
  for (let call = currentScope().joined; call; call = call.outer)
    if (call.transaction === root && !call.hasSettled) count++
  return count
}

/** Savepoints share one connection, on which they can only nest. */
function inTurn(parent: Transaction, job: () => unknown): unknown {
  const earlier = parent.lastSavepoint
  const { promise, resolve } = withResolvers<void>()
  parent.lastSavepoint = promise

  function end(): void {
    if (parent.lastSavepoint === promise) parent.lastSavepoint = undefined
    resolve()
  }
  return settle(
    () => after(earlier, job),
    end,
    (error) => {
      end()
      throw error
    },
  )
}

/** Runs the rest of a call that a transaction waits for, and tells `end` once when that is over. */
function takePart(
  { resolution: { call, environment } }: Participant,
  transaction: Transaction,
  joined: JoinedCall | undefined,
  rest: () => unknown,
  end: (ending: Ending) => void,
): unknown {
  const { shared, builds, singleton } = currentScope()
  const scope = { environment, shared, builds, singleton, joined }
  let close: (() => void) | undefined
  let hasLeft = false

  function leave(ending: Ending): void {
    if (hasLeft) return
    hasLeft = true
    if (close) transaction.streams.delete(close)
    end(ending)
  }

  const within: Within = (read) => {
    if (hasLeft) transaction.assertUsable(call)
    return inScope(scope, read)
  }
  const result = onEnd(call, () => inScope(scope, rest), leave, { within })
  if (!call.layer.data.untilDone) return result
  return after(result, (stream) => {
    if (hasLeft) return stream
    transaction.streams.add((close = () => cancel(stream)))
    if (transaction.failure) close()
    return stream
  })
}

/** Ends a stream of any kind. A web stream that has a reader rejects that, and ends by being read. */
function cancel(stream: any): void {
  const source = stream.body ?? stream
  const end: () => unknown = source.return ?? source.cancel ?? source.destroy
  void settle(() => end.call(source), Boolean, Boolean)
}

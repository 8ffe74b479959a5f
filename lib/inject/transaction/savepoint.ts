// A savepoint in the open transaction.

import { after, settle } from '../../pending.js'
import { currentScope } from '../async-scope.js'
import { withResolvers } from '../promises.js'
import { runAttempts, type Attempt, type Outcome, type Participant } from './attempt.js'
import { takePart } from './join.js'
import { transactionError, type Transaction } from './state.js'

/** Runs the rest of a call in a savepoint, once the parent's earlier savepoints have ended. */
export function nest(participant: Participant, parent: Transaction): unknown {
  const { call } = participant.resolution
  const { root, build } = parent
  const { value, waited = false } = parent.resolved!
  const start = (): unknown => (parent.hasDriver ? participant.options.savepoint!(value) : value)

  if (parent.isSavepointStreaming) {
    throw transactionError(
      `${call.who}: its savepoint would wait for that of a stream which is still being read; let the stream join the transaction without .nested`,
    )
  }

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
  return takePart(participant, parent, false, () => runAttempts(participant, drive))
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
    parent.isSavepointStreaming = false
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

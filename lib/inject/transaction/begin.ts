// Begins a transaction, retries it, and runs its jobs after the commit.

import { detach } from '../../follow/ending.js'
import { after } from '../../pending.js'
import { inScope } from '../async-scope.js'
import { callFactory, createBuild } from '../build.js'
import type { Resolved } from '../model.js'
import { scopeOfFactory, watchedCall } from '../outermost.js'
import { runAttempts, type Attempt, type Participant } from './attempt.js'
import { runJobs } from './jobs.js'
import type { Transaction } from './state.js'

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

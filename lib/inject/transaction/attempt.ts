// Runs the rest of a call between the begin and the end of a transaction or a savepoint.

import { DecorationError } from '../../errors.js'
import type { Within } from '../../follow/ending.js'
import { after, settle } from '../../pending.js'
import { isAsync, isThenable, tagOf } from '../../values.js'
import { inScope } from '../async-scope.js'
import { assertNoError } from '../build.js'
import { misuse } from '../layer.js'
import type { Build, Dependency, InjectCall, Resolution, Rest } from '../model.js'
import { open } from '../open.js'
import { scopeSharing } from '../outermost.js'
import type { TransactionOptions } from '../provider-types.js'
import { runScoped, SCOPE, scoped } from '../scoped.js'
import { isCausedBy } from '../streamed.js'
import { onEnd } from '../teardown.js'
import { Transaction, transactionError } from './state.js'

/** One call's use of a transaction provider. */
export interface Participant {
  readonly resolution: Resolution
  /** The transaction provider in effect, under the name that is being injected. */
  readonly target: Dependency
  readonly options: TransactionOptions
  /** Runs the rest of the call with the value of a transaction. */
  readonly rest: (transaction: Transaction) => unknown
}

/** How to open a transaction or a savepoint with the user's driver. */
export interface Driver {
  readonly build: Build
  readonly call: InjectCall
  readonly parent?: Transaction
  readonly waited: boolean
  /** Calls the factory, or the option `savepoint`. */
  readonly start: () => unknown
}

/** How an attempt has ended. */
export interface Outcome {
  /** Unset where the driver failed before it had a value. */
  readonly transaction: Transaction | undefined
  readonly failure?: { readonly error: unknown }
  /** Whether that is an error of the driver's own, and not the one with which it was told to roll back. */
  readonly isDriverFailure?: boolean
  /** Set where the result says that the call has failed. It is still the call's result. */
  readonly isFailedResult?: boolean
  /** Set where the caller has a stream already, so that the call cannot be run again. */
  readonly isStreaming?: boolean
}

export type Attempt = (driver: Driver) => Outcome | Promise<Outcome>

/**
 * Runs `drive`, which makes one attempt or several, and returns the function's own result once that
 * has settled. It is a scoped provider, so a stream holds the transaction open until it is used up.
 */
export function runAttempts(
  participant: Participant,
  drive: (attempt: Attempt) => unknown,
): unknown {
  const { resolution, target, rest } = participant
  const { call } = resolution
  let isStreaming = false

  function runInside(transaction: Transaction): unknown {
    const scope = scopeSharing(resolution, transaction)
    const within: Within = (job) =>
      inScope(transaction.parent ? scope : { ...scope, joined: undefined }, job)
    function check(): void {
      isStreaming = true
      if (transaction.parent) transaction.parent.isSavepointStreaming = true
    }
    const run = (): unknown => within(() => rest(transaction))
    return call.layer.data.untilDone ? onEnd(call, run, () => {}, { check, within }) : run()
  }

  const drives = (use: Rest): unknown =>
    drive((driver) =>
      after(attempt(participant, driver, use), (outcome) => ({ ...outcome, isStreaming })),
    )
  return runScoped(call, target.name, { open: drives }, runInside)
}

function attempt(
  { resolution, target: { name, definition }, options }: Participant,
  { build, call, parent, waited, start }: Driver,
  use: Rest,
): Outcome | Promise<Outcome> {
  let transaction: Transaction | undefined
  /** What the driver was thrown, to make it roll back. */
  let thrown: { error: unknown } | undefined
  let isFailedResult = false
  let hasReturned = false

  function run(value: unknown, hasDriver: boolean): unknown {
    if (build.phase === 'setup') build.phase = 'built'
    assertNoError(definition, value)
    // A driver may retry by itself.
    transaction?.end(thrown ?? { error: transactionError(`${call.who}: the driver began again`) })
    thrown = undefined
    isFailedResult = false
    const own = (transaction = new Transaction(
      build,
      value,
      waited || hasReturned,
      hasDriver,
      parent,
    ))

    function conclude(failure?: { error: unknown }): unknown {
      if (failure) own.fail(failure.error)
      return own.whenIdle(call, () => {
        thrown = failure ?? (own.failure && { error: caughtFailure(call, own.failure.error) })
        if (thrown) throw thrown.error
      })
    }

    function checkResult(): { error: unknown } | undefined {
      isFailedResult = resolution.context?.hasSucceeded() === false
      return isFailedResult ? { error: failedResult(call) } : undefined
    }

    const checked = (): unknown =>
      settle(
        () => useSync(own),
        checkResult,
        (error) => (isControlFlow(call, options, error) ? undefined : { error }),
      )
    return settle(checked, conclude, (error) => conclude({ error }))
  }

  /** While a sync function runs in a callback that the driver has called at once, both are sync. */
  function useSync(own: Transaction): unknown {
    own.isRunningSync = !hasReturned && !isAsync(call.layer.subject.tag)
    try {
      return use(own)
    } finally {
      own.isRunningSync = false
    }
  }

  function withoutDriver(value: unknown): unknown {
    const isFake = definition.owner !== undefined && !parent?.hasDriver
    if (isFake || call.answered || value instanceof Error) return run(value, false)
    throw misuse(
      call,
      name,
      `cannot roll back; its ${parent ? 'savepoint' : 'factory'} must return a scoped, or be a generator`,
    )
  }

  const outcome = settle(
    () =>
      open(
        call,
        name,
        definition.owner ? start() : watchDriver(call, start()),
        withoutDriver,
        (value) => run(value, true),
      ),
    (): Outcome => (transaction!.end(), { transaction }),
    (error): Outcome => {
      transaction?.end({ error })
      const isDriverFailure = !thrown || !isCausedBy(error, thrown.error)
      return {
        transaction,
        failure: { error },
        isDriverFailure,
        isFailedResult: isFailedResult && !isDriverFailure,
      }
    },
  )
  hasReturned = true
  return outcome
}

/** The layers that have been warned of. */
const warned = /* @__PURE__ */ new WeakSet<object>()

/**
 * A sync driver commits when its callback returns, even if that returns a promise. Drizzle on sql.js
 * then passes the promise on. So would a provider that has no commit, which is why this only warns.
 */
function watchDriver(own: InjectCall, given: any): unknown {
  if (tagOf(given) !== SCOPE) return given
  return scoped((use, call) => {
    let pending: unknown
    const returned: unknown = given.open((value: unknown) => (pending = use(value)), call)
    const isWaiting = !isThenable(pending) || (isThenable(returned) && returned !== pending)
    if (isWaiting || warned.has(own.layer)) return returned
    warned.add(own.layer)
    console.warn(
      `${own.who}: the driver did not wait for the call, so a later failure cannot roll it back; on a sync driver, the function and the hooks inside must be sync`,
    )
    return returned
  })
}

/** Whether a thrown value is one after which the transaction still commits. */
export function isControlFlow(
  { who }: InjectCall,
  { commitOn }: TransactionOptions,
  error: unknown,
): boolean {
  const verdict: unknown = commitOn?.(error)
  if (!isThenable(verdict)) return Boolean(verdict)
  verdict.then(undefined, () => {})
  throw new DecorationError(
    'BAD_HOOK',
    `${who}: commitOn returned a promise; it must decide at once`,
  )
}

export function failedResult({ who }: InjectCall): Error {
  return transactionError(
    `${who}: its result reports a failure, so the transaction is rolled back; to undo only its own writes, let it inject .nested`,
  )
}

function caughtFailure({ who }: InjectCall, cause: any): Error {
  // Such an error names its own fix.
  if (cause?.code === 'TRANSACTION')
    return transactionError(cause.message, ...('cause' in cause ? [cause.cause] : []))
  return transactionError(
    `${who}: a call that joined the transaction has failed, so all of it was rolled back; to catch that failure and go on, let that call inject .nested`,
    cause,
  )
}

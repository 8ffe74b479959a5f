// Calls that take part in the open transaction, which waits for them.

import type { Ending, Within } from '../../follow/ending.js'
import { after, settle } from '../../pending.js'
import { withValue } from '../../signature/place.js'
import { currentScope, inScope } from '../async-scope.js'
import type { InjectCall, JoinedCall } from '../model.js'
import type { TransactionOptions } from '../provider-types.js'
import { registry } from '../registry.js'
import { onEnd } from '../teardown.js'
import { failedResult, isControlFlow, type Participant } from './attempt.js'
import type { Transaction } from './state.js'

/** Runs the rest of a call in the open transaction, which fails if the call does. */
export function join(participant: Participant, transaction: Transaction): unknown {
  const { resolution, options, rest } = participant
  const { call, context } = resolution

  function end({ how, error }: Ending, joined: JoinedCall | undefined): void {
    if (how === 'failed') failWith(call, options, transaction, joined!, error)
    if (how !== 'finished' || joined!.contained) return
    try {
      if (context?.hasSucceeded() === false) transaction.fail(failedResult(call))
    } catch (unsendable) {
      transaction.fail(unsendable)
      throw unsendable
    }
  }
  return takePart(participant, transaction, true, () => rest(transaction), end)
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
  const { environment, shared, builds, singleton, joined: outer, opener } = currentScope()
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
  const joined = open.join(outer, call.layer.subject.fn)
  const scope = { environment, shared, builds, singleton, joined, opener }
  return (inScope(scope, () => call.inside(call.self, args, filled)) as Promise<unknown>).then(
    (result) => (open.leave(joined), result),
    (error: unknown) => {
      failWith(call, options, open, joined, error)
      open.leave(joined)
      throw error
    },
  )
}

/** Fails a transaction for the error of a joined call, or else for that of `commitOn` itself. */
function failWith(
  call: InjectCall,
  options: TransactionOptions,
  transaction: Transaction,
  { contained }: JoinedCall,
  error: unknown,
): void {
  if (contained && contained.error === error) return
  try {
    if (!isControlFlow(call, options, error)) transaction.fail(error)
  } catch (own) {
    transaction.fail(own)
  }
}

/**
 * Runs a savepoint or a separate transaction. The same call may have joined the open one before, as
 * for a user that is looked up in it. What is rolled back in here must not fail that one too.
 */
export function containFailure(call: InjectCall, run: () => unknown): unknown {
  const own: JoinedCall[] = []
  for (
    let joined = currentScope().joined;
    joined?.fn === call.layer.subject.fn;
    joined = joined.outer
  )
    own.push(joined)
  if (own.length === 0) return run()
  return onEnd(call, run, ({ error }) => own.forEach((joined) => (joined.contained = { error })))
}

/**
 * Runs the rest of a call that a transaction waits for, and tells `end` once when that is over. A
 * stream takes part only while it is being read, so its reader may open savepoints in between.
 */
export function takePart(
  { resolution: { call, environment } }: Participant,
  transaction: Transaction,
  writes: boolean,
  rest: () => unknown,
  end?: (ending: Ending, joined: JoinedCall | undefined) => void,
): unknown {
  const { shared, builds, singleton, joined: outer, opener } = currentScope()
  function enter(): JoinedCall | undefined {
    if (writes) return transaction.join(outer, call.layer.subject.fn)
    transaction.enter()
    return undefined
  }
  const inPart = <Result>(joined: JoinedCall | undefined, job: () => Result): Result =>
    inScope({ environment, shared, builds, singleton, joined: joined ?? outer, opener }, job)

  const first = enter()
  let close: (() => void) | undefined
  let isOver = false

  function finish(ending: Ending): void {
    isOver = true
    if (close) transaction.enter()
    try {
      end?.(ending, first)
    } finally {
      transaction.streams.delete(close!)
      transaction.leave(close ? undefined : first)
    }
  }

  const within: Within = (read) => {
    if (isOver) return (transaction.assertUsable(call), read())
    const joined = enter()
    const leave = (): void => transaction.leave(joined)
    try {
      const step = inPart(joined, read)
      void settle(() => step, leave, leave)
      return step
    } catch (error) {
      leave()
      throw error
    }
  }

  const result = onEnd(call, () => inPart(first, rest), finish, { within })
  if (!call.layer.data.untilDone) return result
  return after(result, (stream) => {
    if (isOver) return stream
    transaction.streams.add((close = () => cancel(stream)))
    transaction.leave(first)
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

// One attempt of a transaction, or one savepoint: who takes part in it, and how it has ended.

import { DecorationError } from '../../errors.js'
import type {
  AsyncScope,
  Build,
  Deferred,
  InjectCall,
  JoinedCall,
  ProviderDefinition,
  Resolved,
  Shared,
} from '../model.js'
import { withResolvers } from '../promises.js'

/** What `afterCommit` was given, and where. */
export interface Job {
  readonly run: () => unknown
  readonly scope: AsyncScope
  readonly transaction: Transaction
}

/** A savepoint, from the statement that opens it to the one that ends it. */
export interface OpenSavepoint {
  readonly depth: number
  /** Whether a call outside it has been writing meanwhile. */
  isOverlapped: boolean
}

export class Transaction implements Shared {
  readonly definition: ProviderDefinition
  readonly build: Build
  resolved: Resolved | undefined
  /** Set on a savepoint. */
  readonly parent: Transaction | undefined
  readonly root: Transaction
  readonly depth: number
  /** Unset for a fake that is a bare value, and so has no savepoints. */
  readonly hasDriver: boolean
  /** While it is `'ending'`, the driver commits or rolls back. */
  state: 'open' | 'ending' | 'committed' | 'rolledBack' = 'open'
  /** The first failure. */
  failure: { readonly error: unknown } | undefined
  /** Settles when the last savepoint in the queue has ended. */
  lastSavepoint: Promise<void> | undefined
  /** Whether that one lasts until its reader has finished a stream. */
  isSavepointStreaming = false
  isRunningSync = false
  /** For each stream of a joined call that has not ended, the way to close it. */
  readonly streams = new Set<() => void>()

  // These three are used on the root alone.
  readonly jobs: Job[] = []
  readonly savepoints = new Set<OpenSavepoint>()
  joinedCalls = 0

  #participants = 0
  #idle: Deferred<void> | undefined
  #ended: Deferred<void> | undefined

  constructor(
    build: Build,
    value: unknown,
    waited: boolean,
    hasDriver: boolean,
    parent?: Transaction,
  ) {
    const { definition } = build
    this.definition = definition
    this.build = build
    this.resolved = {
      provider: definition.provider,
      value,
      earlier: undefined,
      waited,
      build,
      transaction: this,
    }
    this.hasDriver = hasDriver
    this.parent = parent
    this.root = parent?.root ?? this
    this.depth = parent ? parent.depth + 1 : 0
  }

  /** The transaction that a late call belongs to: after a savepoint's release, its parent. */
  get current(): Transaction {
    return this.state === 'committed' && this.parent ? this.parent.current : this
  }

  /** Its own first failure, or that of a transaction around it. */
  get failed(): { readonly error: unknown } | undefined {
    return this.failure ?? this.parent?.failed
  }

  assertUsable(call: InjectCall): void {
    const { failed } = this
    if (!failed) return
    throw transactionError(
      `${call.who}: the transaction has failed, so no further call can join it; for work that must go on, use .requiresNew or .suspend`,
      failed.error,
    )
  }

  fail(error: unknown): void {
    if (this.failure) return
    this.failure = { error }
    // Nobody may be left to read them, and the rollback waits for their end.
    for (const close of this.streams) close()
  }

  /** Keeps it from ending until `leave` is called. */
  enter(): void {
    this.#participants++
  }

  /** `enter` for a call that writes in it, and so in any savepoint that is open beside that call. */
  join(outer: JoinedCall | undefined, fn: object): JoinedCall {
    const { root, depth } = this
    this.enter()
    root.joinedCalls++
    if (root.savepoints.size > 0)
      for (const savepoint of root.savepoints) savepoint.isOverlapped ||= savepoint.depth > depth
    return { transaction: root, outer, fn, hasSettled: false, contained: undefined }
  }

  leave(joined?: JoinedCall): void {
    if (joined) {
      joined.hasSettled = true
      this.root.joinedCalls--
    }
    if (--this.#participants > 0) return
    this.#idle?.resolve()
    this.#idle = undefined
  }

  /** Hands it to the driver by calling `conclude`, once every call that has joined it has settled. */
  whenIdle(call: InjectCall, conclude: () => void): unknown {
    // Nothing is reading these, so waiting for them would hold the connection forever.
    if (this.#participants === 0 && this.streams.size > 0 && !this.failure) {
      this.fail(
        transactionError(
          `${call.who}: a stream that joined the transaction is still open, so it was rolled back; read or close that stream, or to return it, give inject { untilDone: true }`,
        ),
      )
    }
    if (this.#participants > 0 || this.streams.size > 0)
      return (this.#idle ??= withResolvers()).promise.then(() => this.whenIdle(call, conclude))
    this.state = 'ending'
    return conclude()
  }

  /** Records what the driver has done. */
  end(failure?: { error: unknown }): void {
    if (failure) this.fail(failure.error)
    this.state = this.failure ? 'rolledBack' : 'committed'
    this.resolved = undefined
    this.#ended?.resolve()
  }

  get ended(): Promise<void> {
    return (this.#ended ??= withResolvers()).promise
  }
}

export function transactionError(message: string, ...cause: [unknown?]): DecorationError {
  const error = new DecorationError('TRANSACTION', message)
  if (cause.length === 0) return error
  return Object.defineProperty(error, 'cause', {
    value: cause[0],
    writable: true,
    configurable: true,
  })
}

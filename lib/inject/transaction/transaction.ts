import { DecorationError } from '../../errors.js'
import { isAsync, isPredicate, tagOf, type AnyFunction } from '../../values.js'
import { currentScope, pinStorage } from '../async-scope.js'
import { effective, runningBuild } from '../build.js'
import { defineProvider, definitionOf } from '../definition.js'
import type { Begin, Dependency, Next, Resolution, TransactionDefinition } from '../model.js'
import { findShared } from '../outermost.js'
import { withResultCheck } from '../own-layers.js'
import type { DefineTransaction, TransactionOptions } from '../provider-types.js'
import { readArguments } from '../provider.js'
import { runInScope } from '../replacement.js'
import type { Participant } from './attempt.js'
import { addJob, suspendedScope } from './jobs.js'
import { begin } from './begin.js'
import { containFailure, join, joinAtOnce } from './join.js'
import { nest } from './savepoint.js'
import { transactionError, type Transaction } from './state.js'

type Propagation = 'required' | 'nested' | 'requiresNew' | 'mandatory'

interface Definition extends TransactionDefinition {
  readonly propagation: Propagation
  readonly options: TransactionOptions
}

/**
 * Defines the provider of a transaction. Nested calls join it, it ends only after they have settled,
 * and it rolls back if one of them fails.
 * @example const atomic = transaction({ db }, ({ db }) => scoped<Tx>((use) => db.transaction(use)))
 */
export const transaction = function transaction(...args: unknown[]): AnyFunction {
  const [parts, given] = readArguments('transaction', args, ['savepoint', 'retry', 'commitOn'])
  const options = { ...given }
  for (const [name, got] of Object.entries(options))
    if (got !== undefined) assertFunction(name, got)
  if (options.commitOn && !isPredicate(options.commitOn))
    throw new DecorationError(
      'BAD_PARAMS',
      'transaction: commitOn must decide at once, without async',
    )

  // A scoped provider can mark its context only in a storage that is there before its first call.
  pinStorage()
  const define = (
    own: typeof parts,
    propagation: Propagation,
    more?: Partial<Definition>,
  ): AnyFunction => {
    const definition: Definition = { propagation, options, join: enter, ...more }
    return defineProvider({ ...own, lifetime: 'outermost', transaction: definition })
  }
  const provider = define({ ...parts, waits: isAsync(tagOf(options.retry)) }, 'required', {
    joinAtOnce: (call) => joinAtOnce(call, options),
  })
  const of: Dependency = { name: 'transaction', definition: definitionOf(provider) }
  const variant = { dependencies: [of], factory: parts.factory }
  const unusable = options.savepoint
    ? undefined
    : 'is .nested, which needs savepoints; give transaction(…) the option savepoint'

  return Object.assign(provider, {
    nested: define(variant, 'nested', { of, unusable }),
    requiresNew: define(variant, 'requiresNew', { of, isSeparate: true }),
    mandatory: define(variant, 'mandatory', { of }),
    suspend(fn: () => unknown): unknown {
      assertFunction('the argument of suspend', fn)
      return runInScope(suspendedScope(of), fn, () => {})
    },
    afterCommit(job: () => unknown): void {
      assertFunction('the argument of afterCommit', job)
      addJob(of, job)
    },
  })
} as unknown as DefineTransaction // The value's type follows from the factory.

function assertFunction(what: string, got: unknown): void {
  if (typeof got === 'function') return
  throw new DecorationError('BAD_PARAMS', `transaction: ${what} must be a function`, { got })
}

/** Runs the rest of a call in the transaction that a provider's propagation asks for. */
function enter(
  resolution: Resolution,
  asked: Dependency,
  next: Next,
  resolveDependencies: Begin,
): unknown {
  const { call, context } = resolution
  const { propagation, options: askedOptions } = asked.definition.transaction as Definition
  const target = targetOf(asked, resolution)
  const { options } = target.definition.transaction as Definition
  const { savepoint = askedOptions.savepoint, retry, commitOn } = options
  // Whatever depends on the transaction later in this call gets the innermost one.
  const alias = target === asked ? undefined : asked.definition.provider
  const participant = (rest: Next): Participant => ({
    resolution,
    target,
    options: savepoint === options.savepoint ? options : { savepoint, retry, commitOn },
    rest: withResultCheck(call, context, asked.definition, (open) => rest(open.resolved, alias)),
  })

  const found = findShared(resolution, target) as Transaction | undefined
  const open = propagation === 'requiresNew' ? undefined : found?.current
  // Only the outcome tells whether a late call may begin a transaction of its own.
  if (open?.state === 'ending' && !open.failure)
    return open.ended.then(() => enter(resolution, asked, next, resolveDependencies))
  open?.assertUsable(call)

  if (open?.state === 'open' && propagation !== 'nested') return join(participant(next), open)
  if (open?.state === 'open') return containFailure(call, () => nest(participant(next), open))
  if (propagation === 'mandatory') {
    throw transactionError(
      `${call.who}: "${asked.name}" is .mandatory, and no transaction is open; call it from a function that begins one`,
    )
  }
  return resolveDependencies(target, (from, rest) =>
    containFailure(call, () => begin(participant(rest), from)),
  )
}

/** The transaction provider that one of its variants stands for, under the call's overrides. */
function targetOf(asked: Dependency, resolution: Resolution): Dependency {
  const { of } = asked.definition.transaction!
  if (!of) return asked
  const own = { name: asked.name, definition: of.definition }
  const target = effective(own, resolution.environment.withFakes, runningBuild(currentScope()))
  return targetOf(target, resolution)
}

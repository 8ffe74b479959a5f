// Work outside a transaction: the jobs of `afterCommit`, and the scope that `suspend` gives.

import { after, settle } from '../../pending.js'
import { isThenable } from '../../values.js'
import { currentScope, inScope } from '../async-scope.js'
import { effective } from '../build.js'
import type { AsyncScope, Dependency, Shared } from '../model.js'
import type { Job, Transaction } from './state.js'

/** Tells the transactions of a provider, and those of its replacements, among the shared values. */
function ownerTest(own: Dependency, { environment }: AsyncScope): (shared: Shared) => boolean {
  const replacement = effective(own, environment.withFakes).definition
  return ({ definition }) =>
    definition === replacement || definition.transaction === own.definition.transaction
}

/** The present scope, as if no transaction of a provider were open. */
export function suspendedScope(own: Dependency): AsyncScope {
  const scope = currentScope()
  const isOwn = ownerTest(own, scope)
  return { ...scope, shared: scope.shared.filter((shared) => !isOwn(shared)) }
}

export function addJob(own: Dependency, run: () => unknown): void {
  const present = currentScope()
  const transaction = (present.shared.find(ownerTest(own, present)) as Transaction)?.current
  const scope = suspendedScope(own)
  if (!transaction || transaction.state === 'committed') void runJob({ run, scope })
  else if (!transaction.failure) transaction.root.jobs.push({ run, scope, transaction })
}

/** Runs the jobs of a committed transaction in order, but for those of savepoints that rolled back. */
export function runJobs({ jobs }: Transaction): unknown {
  const due = jobs.splice(0).filter(({ transaction }) => transaction.current.state === 'committed')
  return runEach(due.values())
}

function runEach(jobs: IterableIterator<Job>): unknown {
  // An array's iterator has no `return`, so a later loop goes on where this one has left.
  for (const job of jobs) {
    const pending = runJob(job)
    if (isThenable(pending)) return after(pending, () => runEach(jobs))
  }
  return undefined
}

/** The commit has happened, so a job's failure is not the call's. */
function runJob({ run, scope }: Pick<Job, 'run' | 'scope'>): unknown {
  return settle(
    () => inScope(scope, run),
    () => undefined,
    (error) => console.error('A job of afterCommit failed:', error),
  )
}

// Waiting for jobs, of which any may be sync, and any may fail.

import { suppress } from '../follow/suppressed.js'
import { after, afterAll, settle } from '../pending.js'
import type { Deferred } from './model.js'

/** `Promise.withResolvers`, which Node 20 lacks, for a promise that nobody has to wait for. */
export function withResolvers<Value>(): Deferred<Value> {
  let settlers!: Omit<Deferred<Value>, 'promise'>
  const promise = new Promise<Value>((resolve, reject) => (settlers = { resolve, reject }))
  promise.catch(() => {})
  return { promise, ...settlers }
}

/** Starts all jobs and waits for them. It adds their failures to a list, and never fails itself. */
export function collectErrors(jobs: readonly (() => unknown)[], errors: unknown[]): unknown {
  const collect = (error: unknown): unknown => errors.push(error)
  return afterAll(
    jobs.map((job) => settle(job, Boolean, collect)),
    () => undefined,
  )
}

/** Throws the last of some errors, which leads to the others. */
export function throwAll(errors: readonly unknown[]): void {
  if (errors.length > 0) throw errors.reduce((earlier, later) => suppress(later, earlier))
}

/** Runs all jobs to their end, and then throws what they have thrown. */
export function runAll(jobs: readonly (() => unknown)[]): unknown {
  const errors: unknown[] = []
  return after(collectErrors(jobs, errors), () => throwAll(errors))
}

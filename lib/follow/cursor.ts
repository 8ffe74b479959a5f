// An iterator that is not a generator, such as a database cursor, may have other methods that read
// or close it. A proxy keeps them all, and detects the end through any of them.

import { isPlainObject, isThenable, type AnyFunction } from '../values.js'
import { detach, type Done, type Ending, type Within } from './ending.js'
import { generatorWith, type Methods } from './methods.js'

/** Tells from a method's result whether the cursor has ended. */
type EndTest = (result: unknown) => Ending | undefined

const FINISHED: Ending = { how: 'finished' }

const isLastStep = (step: unknown): boolean =>
  isPlainObject(step) &&
  step.done === true &&
  Object.keys(step).every((key) => key === 'done' || key === 'value')

function endTestFor(key: PropertyKey): EndTest | undefined {
  const { dispose, asyncDispose } = Symbol as { dispose?: symbol; asyncDispose?: symbol }
  switch (key) {
    case 'next':
      return (row) => (row === null || row === undefined || isLastStep(row) ? FINISHED : undefined)
    case 'hasNext':
      return (has) => (has ? undefined : FINISHED)
    case 'toArray':
    case 'forEach':
    case 'all':
      return () => FINISHED
    case 'close':
    case dispose:
    case asyncDispose:
      return () => ({ how: 'cancelled' })
    default:
      return undefined
  }
}

/** Calls a method of the cursor's own, and tells `done` if that was the end. */
function callAndWatch(method: () => unknown, endTest: EndTest, done: Done): unknown {
  let result: unknown
  try {
    result = method()
  } catch (error) {
    detach(done({ how: 'failed', error }))
    throw error
  }
  const end = (settled: unknown): unknown => {
    const ending = endTest(settled)
    return ending && done(ending)
  }
  if (!isThenable(result)) {
    detach(end(result))
    return result
  }
  return Promise.resolve(result).then(
    async (settled) => {
      await end(settled)
      return settled
    },
    async (error: unknown) => {
      await done({ how: 'failed', error })
      throw error
    },
  )
}

/** How a cursor is followed. */
export interface CursorOptions {
  readonly protocol: symbol
  /** What a loop over the cursor gets, which may be the cursor itself. */
  readonly iterator: object
  /** The followed methods of that. */
  readonly methods: Methods
  readonly done: Done
  /** Follows what another method returns, if that is a stream of the same rows. */
  readonly followView: (result: unknown) => unknown
  readonly within: Within
}

/** A proxy that has all the cursor's members. */
export function proxyCursor(cursor: any, options: CursorOptions): object {
  const { protocol, iterator, methods, done, followView, within } = options
  const loop = generatorWith(protocol, methods, iterator)

  // Unless it is its own iterator, its `next` has a meaning of its own, such as the next row.
  const own: Record<PropertyKey, AnyFunction> = Object.assign(Object.create(null), methods)
  if (iterator !== cursor) delete own.next
  own[protocol] = () => (iterator === cursor ? proxy : loop)

  /** A method is called on the cursor itself, since it may need private fields. */
  function callOwn(key: PropertyKey, args: unknown[]): unknown {
    const call = (): unknown => within(() => cursor[key](...args))
    const endTest = endTestFor(key)
    if (endTest) return callAndWatch(call, endTest, done)
    const result = call()
    return result === cursor ? proxy : followView(result)
  }

  const proxy: object = new Proxy(cursor, {
    get(_, key) {
      const member = own[key] ?? cursor[key]
      // The language's helpers, such as `map`, read through the proxy.
      const isOwnMethod =
        typeof member === 'function' && key !== 'constructor' && member !== loop[key]
      return isOwnMethod && !own[key] ? (...args: unknown[]) => callOwn(key, args) : member
    },
  })
  return proxy
}

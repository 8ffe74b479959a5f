// An iterator that is no generator may have other ways to be read or closed, as a database's cursor
// has. What stands for it keeps them all, and sees the end by any of them.

import { isPlainObject, isThenable, type AnyFunction } from '../values.js'
import { withoutWaiting, type Done, type Ending, type Within } from './ending.js'
import { generatorWith, type Methods } from './methods.js'

/** What a method's result tells of the cursor. */
type Meaning = (given: unknown) => Ending | undefined

const FINISHED: Ending = { how: 'finished' }

const isLastStep = (step: unknown): boolean =>
  isPlainObject(step) &&
  step.done === true &&
  Object.keys(step).every((key) => key === 'done' || key === 'value')

function meaningOf(key: PropertyKey): Meaning | undefined {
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
function watched(method: () => unknown, meaning: Meaning, done: Done): unknown {
  let given: unknown
  try {
    given = method()
  } catch (error) {
    withoutWaiting(done({ how: 'failed', error }))
    throw error
  }
  const end = (settled: unknown): unknown => {
    const ending = meaning(settled)
    return ending && done(ending)
  }
  if (!isThenable(given)) {
    withoutWaiting(end(given))
    return given
  }
  return Promise.resolve(given).then(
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
export interface Following {
  readonly protocol: symbol
  /** What a loop over the cursor gets, which may be the cursor itself. */
  readonly iterator: object
  /** The followed methods of that. */
  readonly methods: Methods
  readonly done: Done
  /** Follows what another method gives, if that is a stream of the same rows. */
  readonly followView: (given: unknown) => unknown
  readonly within: Within
}

/** An object of the cursor's kind, with its members. */
export function standInFor(cursor: any, following: Following): object {
  const { protocol, iterator, methods, done, followView, within } = following
  const loop = generatorWith(protocol, methods, iterator)

  // Unless it is its own iterator, its `next` has a meaning of its own, such as the next row.
  const own: Record<PropertyKey, AnyFunction> = Object.assign(Object.create(null), methods)
  if (iterator !== cursor) delete own.next
  own[protocol] = () => (iterator === cursor ? proxy : loop)

  /** A method is called on the cursor itself, since it may need private fields. */
  function callOwn(key: PropertyKey, args: unknown[]): unknown {
    const call = (): unknown => within(() => cursor[key](...args))
    const meaning = meaningOf(key)
    if (meaning) return watched(call, meaning, done)
    const given = call()
    return given === cursor ? proxy : followView(given)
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

import { isGenerator } from '../shapes.js'
import { proxyCursor } from './cursor.js'
import { once, type Done, type Within } from './ending.js'
import { followedAsyncMethods, followedMethods, isAsyncIterator, isIterator } from './iterator.js'
import { generatorWith } from './methods.js'
import { followNodeStream, isNodeStream } from './node.js'
import { followResponse, followWebStream, isUnreadResponse, isWebStream } from './web.js'

type Follower = (source: any, done: Done, within: Within) => unknown

function followerOf(result: unknown): Follower | undefined {
  if (isNodeStream(result)) return followNodeStream
  if (isWebStream(result)) return followWebStream
  if (isUnreadResponse(result)) return followResponse
  return isAsyncIterator(result) || isIterator(result) ? followIterator : undefined
}

function followIterator(source: any, done: Done, within: Within): unknown {
  const [protocol, followed] = isAsyncIterator(source)
    ? [Symbol.asyncIterator, followedAsyncMethods]
    : [Symbol.iterator, followedMethods]
  if (isGenerator(source)) return generatorWith(protocol, followed(source, done, within), source)

  const iterator = source[protocol]()
  const followView = (result: unknown): unknown =>
    followerOf(result)?.(result, done, within) ?? result
  const methods = followed(iterator, done, within)
  return proxyCursor(source, { protocol, iterator, methods, done, within, followView })
}

/** Whether a result is consumed later, as a stream is. */
export function isConsumedLater(result: unknown): boolean {
  return followerOf(result) !== undefined
}

/** Whether a result is consumed later by a reader that cannot wait. */
export function hasSyncReader(result: unknown): boolean {
  return followerOf(result) === followIterator && !isAsyncIterator(result)
}

/** Wraps a result that is consumed later, and calls `done` once when it has been consumed. */
export function follow(result: unknown, done: Done, within: Within = (read) => read()): unknown {
  return followerOf(result)!(result, once(done), within)
}

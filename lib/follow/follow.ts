import { isGenerator } from '../shapes.js'
import { standInFor } from './cursor.js'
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
  const followView = (given: unknown): unknown => followerOf(given)?.(given, done, within) ?? given
  const methods = followed(iterator, done, within)
  return standInFor(source, { protocol, iterator, methods, done, within, followView })
}

/** Whether a result is used up later, as a stream is. */
export function isUsedUpLater(result: unknown): boolean {
  return followerOf(result) !== undefined
}

/** Whether it is, by a reader that cannot wait. */
export function hasSyncReader(result: unknown): boolean {
  return followerOf(result) === followIterator && !isAsyncIterator(result)
}

/** Gives what stands for a result that is used up later, and calls `done` once when it has been. */
export function follow(result: unknown, done: Done, within: Within = (read) => read()): unknown {
  return followerOf(result)!(result, once(done), within)
}

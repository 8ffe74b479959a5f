// Following a Node stream to its end. A wrapper could not be of the same class, so the stream
// itself is returned, and holds back its last events until `done` has settled.

import { isThenable, type AnyFunction } from '../values.js'
import { logUnhandled, detach, type Done, type Ending, type Within } from './ending.js'

/** A Node stream, as far as it is used here. */
interface NodeStream {
  emit: AnyFunction
  pipe: AnyFunction
  listenerCount(name: string): number
  read?: AnyFunction
  readonly readableEnded?: boolean
  readonly writableFinished?: boolean
  readonly destroyed?: boolean
  readonly errored?: unknown
}

type Event = [name: unknown, ...values: unknown[]]

export function isNodeStream(value: any): value is NodeStream {
  return (
    typeof value?.pipe === 'function' &&
    typeof value.emit === 'function' &&
    typeof value.destroy === 'function'
  )
}

export function followNodeStream(stream: NodeStream, done: Done, within: Within): NodeStream {
  const past = pastEnding(stream)
  if (past) {
    detach(done(past))
    return stream
  }

  const emit = stream.emit.bind(stream)
  const read = stream.read?.bind(stream)
  const hasLostDestination = watchDestinations(stream)
  let held: Event[] | undefined
  let ending: Ending | undefined

  function endingAt([name, value]: Event): Ending | undefined {
    if (name === (read ? 'end' : 'finish')) return { how: 'finished' }
    if (name === 'error') return endingWith(value, hasLostDestination())
    if (name !== 'close') return undefined
    // An HTTP message emits no error unless somebody listens.
    return stream.errored ? endingWith(stream.errored, hasLostDestination()) : { how: 'cancelled' }
  }

  function release(): void {
    const events = held!
    held = undefined
    for (const event of events) emit(...event)
  }

  /** The reader sees the failure of `done` in place of the stream's own ending, if it listens. */
  function releaseFailed(error: unknown): void {
    const isHeard = stream.listenerCount('error') > 0
    if (!isHeard || ending!.how === 'cancelled') logUnhandled(error)
    const [name] = held![0]!
    if (name !== 'close') held!.shift()
    if (isHeard) held!.unshift(['error', error])
    release()
  }

  if (read) stream.read = (size: unknown): unknown => within(() => read(size))
  stream.emit = (...event: Event): boolean => {
    if (held) return held.push(event) > 0
    if (ending || !(ending = endingAt(event))) return emit(...event)

    held = [event]
    let pending: unknown
    try {
      pending = done(ending)
    } catch (error) {
      releaseFailed(error)
      return true
    }
    if (isThenable(pending)) pending.then(release, releaseFailed)
    else release()
    return true
  }
  return stream
}

/** Returns a function that tells whether a stream that this one is piped into has closed. */
function watchDestinations(stream: NodeStream): () => boolean {
  const pipe = stream.pipe.bind(stream)
  const destinations: any[] = []
  let hasClosed = false
  stream.pipe = (destination: any, options: unknown): unknown => {
    destinations.push(destination)
    destination.once('close', () => (hasClosed = true))
    return pipe(destination, options)
  }
  return () => hasClosed || destinations.some(({ destroyed }) => destroyed)
}

function pastEnding(stream: NodeStream): Ending | undefined {
  if (stream.errored) return endingWith(stream.errored, false)
  if (stream.read ? stream.readableEnded : stream.writableFinished) return { how: 'finished' }
  return stream.destroyed ? { how: 'cancelled' } : undefined
}

/**
 * Node has the same two codes for a reader that leaves and for a source that dies or times out. A
 * loop that leaves causes an abort with no cause, and `pipeline` loses its destination first.
 */
function endingWith(error: any, hasLostDestination: boolean): Ending {
  const isAbort = error?.code === 'ABORT_ERR'
  const isCut = isAbort || error?.code === 'ERR_STREAM_PREMATURE_CLOSE'
  const hasReaderLeft = (isAbort && error.cause === undefined) || (isCut && hasLostDestination)
  return hasReaderLeft ? { how: 'cancelled' } : { how: 'failed', error }
}

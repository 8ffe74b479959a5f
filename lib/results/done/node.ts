// Following a Node stream to its end. No other object could be of its kind, so the stream itself
// comes back, and holds its last events until `done` has settled.

import { isThenable, type AnyFunction } from '../../index.js'
import { withoutWaiting, type Done, type Ending } from './ending.js'

/** A Node stream, as far as it is used here. */
interface NodeStream {
  emit: AnyFunction
  read?: AnyFunction
  readonly readableEnded?: boolean
  readonly writableFinished?: boolean
  readonly destroyed?: boolean
  readonly errored?: unknown
}

type Event = [name: unknown, ...values: unknown[]]

/** Node destroys a stream with one of these when its reader goes away. */
const READER_LEFT = ['ABORT_ERR', 'ERR_STREAM_PREMATURE_CLOSE']

export function isNodeStream(value: any): value is NodeStream {
  return (
    typeof value?.pipe === 'function' &&
    typeof value.emit === 'function' &&
    typeof value.destroy === 'function'
  )
}

export function followNodeStream(stream: NodeStream, done: Done): NodeStream {
  const past = pastEnding(stream)
  if (past) {
    withoutWaiting(done(past))
    return stream
  }

  const emit = stream.emit.bind(stream)
  const lastEvent = stream.read ? 'end' : 'finish'
  let held: Event[] | undefined
  let hasEnded = false

  function release(): void {
    const events = held!
    held = undefined
    for (const event of events) emit(...event)
  }

  /** The reader sees the failure of `done` in place of the stream's own ending. */
  function releaseFailed(error: unknown): void {
    const [name] = held![0]!
    held!.splice(0, name === 'close' ? 0 : 1, ['error', error])
    release()
  }

  stream.emit = (...event: Event): boolean => {
    if (held) return held.push(event) > 0
    const ending = hasEnded ? undefined : endingAt(event, lastEvent)
    if (!ending) return emit(...event)

    hasEnded = true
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

function pastEnding(stream: NodeStream): Ending | undefined {
  if (stream.errored) return endingWith(stream.errored)
  if (stream.read ? stream.readableEnded : stream.writableFinished) return { how: 'finished' }
  return stream.destroyed ? { how: 'cancelled' } : undefined
}

function endingAt([name, error]: Event, lastEvent: string): Ending | undefined {
  if (name === lastEvent) return { how: 'finished' }
  if (name === 'error') return endingWith(error)
  return name === 'close' ? { how: 'cancelled' } : undefined
}

function endingWith(error: any): Ending {
  return READER_LEFT.includes(error?.code) ? { how: 'cancelled' } : { how: 'failed', error }
}

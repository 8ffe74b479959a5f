// Following a `ReadableStream`, or the body of a `Response`, to its end.

import { DecorationError } from '../errors.js'
import { isResponse } from '../shapes.js'
import { endingOnStop, type Done, type Within } from './ending.js'

export function isWebStream(value: any): value is ReadableStream {
  return typeof value?.getReader === 'function' && typeof value.pipeTo === 'function'
}

/** Whether a value is a `Response` whose body is still to be read. */
export function isUnreadResponse(value: any): value is Response & { body: ReadableStream } {
  return isResponse(value) && isWebStream(value.body) && !value.bodyUsed
}

export function followWebStream(
  source: ReadableStream,
  done: Done,
  within: Within,
): ReadableStream {
  if (source.locked) {
    throw new DecorationError(
      'BAD_RESULT',
      'whenDone: the stream is locked, so its end cannot be seen; release its reader first',
    )
  }
  const type = isByteStream(source) ? 'bytes' : undefined
  const reader = source.getReader()
  let isCancelled = false

  let failure: Promise<never> | undefined

  /** Rejects with what the reader is to see: the error, unless `done` has one of its own. */
  const fail = (error: unknown): Promise<never> =>
    (failure ??= (async () => {
      await done({ how: 'failed', error })
      throw error
    })())

  const follower: UnderlyingDefaultSource = {
    start(controller) {
      // The source may fail while nobody reads.
      reader.closed.catch(fail).catch((error: unknown) => controller.error(error))
    },
    async pull(controller) {
      const chunk = await within(() => reader.read()).catch(fail)
      if (isCancelled) return
      if (!chunk.done) return controller.enqueue(chunk.value)
      await done({ how: 'finished' })
      if (!isCancelled) close(controller)
    },
    async cancel(reason) {
      isCancelled = true
      await within(() => reader.cancel(reason)).catch(fail)
      await done(endingOnStop(reason))
    },
  }
  // With no room in its queue, it reads only when its own reader does.
  return new ReadableStream({ ...follower, type } as UnderlyingDefaultSource, { highWaterMark: 0 })
}

/** Only a stream of bytes lets a reader bring its own buffer. */
function isByteStream(stream: ReadableStream): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock()
    return true
  } catch {
    return false
  }
}

function close(controller: ReadableStreamController<unknown>): void {
  controller.close()
  if ('byobRequest' in controller) controller.byobRequest?.respond(0)
}

export function followResponse(
  source: Response & { body: ReadableStream },
  done: Done,
  within: Within,
): Response {
  const { status, statusText, headers, url, redirected, type } = source
  const body = followWebStream(source.body, done, within)
  // Its own class, since a framework's subclass has members of its own.
  const response = new (source.constructor as typeof Response)(body, {
    status,
    statusText,
    headers,
  })
  // No constructor takes these, which `fetch` sets.
  for (const [key, value] of Object.entries({ url, redirected, type })) {
    if (Reflect.get(response, key) !== value) Object.defineProperty(response, key, { value })
  }
  return response
}

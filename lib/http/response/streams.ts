// The kinds of stream that handlers give, read in one way. Nothing is imported from Node, since the
// same code runs on Workers.

import { isGenerator } from '../../shapes.js'

interface NodeStream extends AsyncIterable<unknown> {
  on?(event: 'error', listener: () => void): unknown
  destroy?(): void
}

/** A web stream, a Node stream or a generator, each of bytes or texts. */
export type Stream = ReadableStream | Generator | AsyncGenerator | NodeStream

/** Whether a value is a stream. Any other async iterable, such as a page of an API, may be data. */
export function isStream(value: any): value is Stream {
  if (typeof value?.getReader === 'function' || isGenerator(value)) return true
  return typeof value?.[Symbol.asyncIterator] === 'function' && typeof value.pipe === 'function'
}

/** For an error that nobody is left to be told of, or that is reported in another way. */
export function ignore(): void {}

interface Items {
  next(): Promise<{ done?: boolean; value?: unknown }> | IteratorResult<unknown>
  close(): unknown
}

function itemsOf(stream: Stream): Items {
  if ('getReader' in stream) {
    const reader = stream.getReader()
    return { next: () => reader.read(), close: () => reader.cancel() }
  }
  if (isGenerator(stream))
    return { next: () => stream.next(), close: () => stream.return(undefined) }

  // An error with no listener would end the process, and the iterator adds one only when it is read.
  stream.on?.('error', ignore)
  const iterator = stream[Symbol.asyncIterator]()
  return {
    next: () => iterator.next(),
    // An iterator that is waiting for a chunk would not return before it has one.
    close: () => (stream.destroy?.(), iterator.return?.()),
  }
}

/** The bytes of any stream, taken from it no sooner than they are asked for. */
export class ByteSource {
  readonly #items: Items
  #ahead: Promise<Uint8Array | undefined> | undefined
  #isOver = false

  constructor(stream: Stream) {
    this.#items = itemsOf(stream)
  }

  /** Waits for the first chunk, and keeps it. */
  start(): Promise<unknown> {
    return (this.#ahead ??= this.#next())
  }

  /** Ends the stream, and waits for its teardown. It never rejects. */
  async close(): Promise<void> {
    if (this.#isOver) return
    this.#isOver = true
    try {
      await this.#items.close()
    } catch {
      // Nobody is left to be told of a source that fails to close.
    }
  }

  /** The chunks as a web stream, which closes this when it is cancelled. */
  toWeb(failed: (error: unknown) => void = ignore): ReadableStream<Uint8Array> {
    let isCancelled = false
    const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
      const next = this.#ahead ?? this.#next()
      this.#ahead = undefined
      const chunk = await next.catch((error: unknown) => {
        failed(error)
        throw error
      })
      if (isCancelled) return
      if (chunk) controller.enqueue(chunk)
      else controller.close()
    }
    const cancel = (): Promise<void> => ((isCancelled = true), this.close())
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 })
  }

  async #next(): Promise<Uint8Array | undefined> {
    try {
      const { done, value } = await this.#items.next()
      if (!done) return chunkOf(value)
      this.#isOver = true
    } catch (error) {
      // Whoever has closed it is not waiting for what that has caused.
      if (this.#isOver) return undefined
      await this.close()
      throw error
    }
    return undefined
  }
}

function chunkOf(item: unknown): Uint8Array {
  if (typeof item === 'string') return new TextEncoder().encode(item)
  if (item instanceof Uint8Array) return item
  if (ArrayBuffer.isView(item)) return new Uint8Array(item.buffer, item.byteOffset, item.byteLength)
  throw new TypeError('A stream that is sent must give bytes or texts; map its items to texts')
}

/** A stream that has no chunks. */
export function emptyStream(): ReadableStream<Uint8Array> {
  return new ReadableStream({ start: (controller) => controller.close() })
}

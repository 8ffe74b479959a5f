// The kinds of stream that handlers return, read in one way. Nothing is imported from Node, since the
// same code runs on Workers.

import { FAILURE, isGenerator } from '../../shapes.js'
import { badResult } from '../misuse.js'
import { isEventStream, type Reply } from '../reply.js'
import { bytesIn } from './bytes.js'
import { formatEvent } from './events.js'

/** A Node stream has these methods, and another async iterable may lack them. */
interface Iterated extends AsyncIterable<unknown> {
  on?(event: 'error', listener: () => void): unknown
  destroy?(error?: unknown): void
}

/** A web stream, a generator, or an async iterable such as a Node stream. */
export type Stream = ReadableStream | Generator | AsyncGenerator | Iterated

/** Whether a value is a stream. */
export function isStream(value: any): value is Stream {
  if (typeof value?.getReader === 'function' || isGenerator(value)) return true
  if (typeof value?.[Symbol.asyncIterator] !== 'function') return false
  return typeof value.pipe === 'function' || !isData(value)
}

/** A page from an API client, such as OpenAI's, holds its items, and is iterable to reach the rest. */
function isData(iterable: any): boolean {
  return Array.isArray(iterable.data) || 'hasNextPage' in iterable || 'toJSON' in iterable
}

/**
 * A teardown can wait for the end of an iterator, but not for that of an object which only has
 * `Symbol.asyncIterator`. This returns an iterator for such a stream, and any other result as it is.
 */
export function followable(result: any): unknown {
  if (!isStream(result) || ['next', 'pipe', 'getReader'].some((key) => key in result)) return result
  const { next, close } = itemsOf(result)
  const iterator: object = { next, return: close, [Symbol.asyncIterator]: () => iterator }
  return iterator
}

/** A Node stream that fails before it is read would end the process. Its reader gets that error. */
export function deferErrors(result: any): void {
  if (typeof result?.pipe === 'function') result.on?.('error', ignore)
}

/** For an error that nobody is left to be told of, or that is reported in another way. */
export function ignore(): void {}

/** Why a stream is closed before its end, unless its client has left or wants no body. */
export interface Failure {
  readonly [FAILURE]: unknown
}

export const failureOf = (error: unknown): Failure => ({ [FAILURE]: error })

interface Items {
  next(): Promise<{ done?: boolean; value?: unknown }> | IteratorResult<unknown>
  close(failure?: Failure): unknown
}

function itemsOf(stream: Stream): Items {
  if ('getReader' in stream) {
    const reader = stream.getReader()
    return { next: () => reader.read(), close: (failure) => reader.cancel(failure) }
  }
  if (isGenerator(stream))
    return { next: () => stream.next(), close: (failure) => stream.return(failure) }

  deferErrors(stream)
  const iterator = stream[Symbol.asyncIterator]()
  return {
    next: () => iterator.next(),
    // An iterator that is waiting for a chunk would not return before it has one.
    close: (failure) => (stream.destroy?.(failure?.[FAILURE]), iterator.return?.(failure)),
  }
}

/** Cancels a stream that nobody has begun to read, and waits for its teardown. It never rejects. */
export async function cancel(stream: Stream, failure?: Failure): Promise<void> {
  try {
    await itemsOf(stream).close(failure)
  } catch {
    // It is locked, and so for its reader to close, or nobody is left to be told.
  }
}

/** The head that a stream is sent with. */
export interface StreamHead {
  readonly reply: Reply
  /** The number of bytes that the client is told to expect. */
  readonly length: number | undefined
}

/** The bytes of any stream, taken from it no sooner than they are asked for. */
export class ByteSource {
  readonly #items: Items
  readonly #headOf: () => StreamHead
  #head: StreamHead | undefined
  #ahead: Promise<Uint8Array | undefined> | undefined
  #isOver = false
  #length = 0
  /** The first half of a surrogate pair, with which the last string ended. */
  #half = ''

  constructor(stream: Stream, headOf: () => StreamHead) {
    this.#items = itemsOf(stream)
    this.#headOf = headOf
  }

  /** The head is settled when first read, or by the first chunk. */
  get head(): StreamHead {
    return (this.#head ??= this.#headOf())
  }

  /** Waits for the first chunk, and keeps it. */
  start(): Promise<unknown> {
    return (this.#ahead ??= this.#next())
  }

  /** Ends the stream, and waits for its teardown. It never rejects. */
  async close(failure?: Failure): Promise<void> {
    if (this.#isOver) return
    this.#isOver = true
    try {
      await this.#items.close(failure)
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
    const stop = (): Promise<void> => ((isCancelled = true), this.close())
    return new ReadableStream({ pull, cancel: stop }, { highWaterMark: 0 })
  }

  /**
   * A client that has all the bytes of `Content-Length` takes the response for a success, and may hang
   * up. So the last chunk waits for the stream's end, which comes after its teardown.
   */
  async #next(): Promise<Uint8Array | undefined> {
    try {
      const chunk = await this.#read()
      const declared = this.head.length
      if (declared === undefined) return chunk
      this.head.reply.sentBytes = this.#length
      while (this.#length === declared && (await this.#read()));
      if (chunk ? this.#length <= declared : this.#length === declared) return chunk
      const more = chunk ? 'more' : 'fewer'
      throw badResult(`The stream has ${more} bytes than its content-length`)
    } catch (error) {
      await this.close(failureOf(error))
      throw error
    }
  }

  async #read(): Promise<Uint8Array | undefined> {
    if (this.#isOver) return undefined
    let step: Awaited<ReturnType<Items['next']>>
    try {
      step = await this.#items.next()
    } catch (error) {
      // Whoever has closed it is not waiting for what that has caused.
      if (this.#isOver) return undefined
      throw error
    }
    this.#isOver ||= Boolean(step.done)
    if (step.done && !this.#half) return undefined
    const chunk = this.#encode(step.done ? new Uint8Array() : step.value)
    this.#length += chunk.length
    return chunk
  }

  #encode(item: any): Uint8Array {
    const half = this.#half
    this.#half = ''
    if (ArrayBuffer.isView(item)) {
      const bytes = bytesIn(item)!
      return half ? Uint8Array.from([...new TextEncoder().encode(half), ...bytes]) : bytes
    }
    const isEvent = typeof item === 'object' && item !== null && isEventStream(this.head.reply)
    if (!isEvent && typeof item !== 'string')
      throw new TypeError(
        'A stream that is sent must yield bytes or texts; map its items to strings',
      )
    const text = half + (isEvent ? formatEvent(item) : item)
    if (/[\ud800-\udbff]/.test(text.slice(-1))) this.#half = text.slice(-1)
    return new TextEncoder().encode(this.#half ? text.slice(0, -1) : text)
  }
}

/** A stream that has no chunks. */
export function emptyStream(): ReadableStream<Uint8Array> {
  return new ReadableStream({ start: (controller) => controller.close() })
}

// Collects the bytes of a body, and never holds more of them than a limit.

import { HttpError } from '../errors/http-error.js'
import type { Bytes } from '../reply.js'

/** The bytes of a body, or `undefined` if there are more than the limit. */
export type Collected = Bytes | undefined

/** Copies chunks into one growing buffer, since a kept chunk of one byte would cost hundreds. */
class Chunks {
  readonly #limit: number
  #bytes: Uint8Array | undefined
  #length = 0

  constructor(limit: number) {
    this.#limit = limit
  }

  /** Returns whether there was room. */
  add(chunk: Uint8Array): boolean {
    const start = this.#length
    this.#length += chunk.byteLength
    if (this.#length > this.#limit) return false
    // Most bodies are one chunk, which needs no copy.
    if (start === 0) this.#bytes = chunk
    else this.#grown(start).set(chunk, start)
    return true
  }

  #grown(used: number): Uint8Array {
    if (this.#length <= this.#bytes!.length) return this.#bytes!
    const larger = new Uint8Array(Math.min(2 * this.#length, this.#limit))
    larger.set(this.#bytes!.subarray(0, used))
    return (this.#bytes = larger)
  }

  joined(): Bytes {
    const bytes = (this.#bytes ?? new Uint8Array()) as Bytes
    return bytes.length > this.#length ? bytes.slice(0, this.#length) : bytes
  }
}

/** A client that hangs up is not a server error, so the framework's error handler is spared. */
export function cutShort(cause?: unknown): HttpError {
  return new HttpError(400, 'The body ended before all of it had arrived', { cause })
}

/**
 * Reads a web stream. `failure` creates the error to throw if the stream breaks. Past the limit, up to
 * `spare` more bytes are read and dropped before the stream is cancelled.
 */
export async function collectWeb(
  stream: ReadableStream<Uint8Array>,
  limit: number,
  failure: (cause: unknown) => Error,
  maxDrained = 0,
): Promise<Collected> {
  const reader = stream.getReader()
  const chunks = new Chunks(limit)
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      if (chunks.add(read.value)) continue
      // The response must not wait for a source that is slow to close, or fails to.
      drop(reader, maxDrained).catch(() => {})
      return undefined
    }
  } catch (error) {
    throw failure(error)
  }
  return chunks.joined()
}

async function drop(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  maxDrained: number,
): Promise<void> {
  for (let left = maxDrained; left > 0;) left -= (await reader.read()).value?.byteLength ?? left
  await reader.cancel()
}

/**
 * Reads a Node stream. What is over the limit flows on and is dropped, since destroying a request
 * would close the connection before the client has its response. It is dropped from the `wire`, so
 * that none of it is decompressed.
 */
export function collectNode(stream: any, limit: number, wire = stream): Promise<Collected> {
  return new Promise((resolve, reject) => {
    const chunks = new Chunks(limit)
    // On HTTP/2, a request that is cut still ends.
    const finish = (): void => (wire.aborted ? reject(cutShort()) : resolve(chunks.joined()))

    function take(chunk: Uint8Array | string): void {
      if (chunks.add(typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk)) return
      stream.off('data', take).off('end', finish)
      if (wire !== stream) wire.unpipe().resume()
      resolve(undefined)
    }
    stream.on('data', take).on('end', finish)
    stream.on('error', (error: unknown) => reject(cutShort(error)))
    stream.on('close', () => stream.readableEnded || reject(cutShort()))
    stream.resume()
  })
}

// Collects the bytes of a body, and never holds more of them than a limit.

import { HttpError } from '../errors/http-error.js'

/** The bytes of a body, or `undefined` if there are more than the limit. */
export type Collected = Uint8Array<ArrayBuffer> | undefined

/** Chunks that are kept until they pass a limit. */
class Chunks {
  readonly #kept: Uint8Array[] = []
  readonly #limit: number
  #length = 0

  constructor(limit: number) {
    this.#limit = limit
  }

  /** Tells whether there was room. */
  add(chunk: Uint8Array): boolean {
    this.#length += chunk.byteLength
    return this.#length <= this.#limit && this.#kept.push(chunk) > 0
  }

  joined(): Uint8Array<ArrayBuffer> {
    if (this.#kept.length === 1) return this.#kept[0] as Uint8Array<ArrayBuffer>
    const bytes = new Uint8Array(this.#length)
    let at = 0
    for (const chunk of this.#kept) {
      bytes.set(chunk, at)
      at += chunk.byteLength
    }
    return bytes
  }
}

/** A client that hangs up is no fault of the server's, so the host's error handling is spared. */
export function cutShort(cause?: unknown): HttpError {
  return new HttpError(400, 'The body ended before all of it had arrived', { cause })
}

/**
 * Reads a web stream. `failure` makes the error to throw if the stream breaks. Past the limit, up to
 * `spare` more bytes are read and dropped before the stream is cancelled.
 */
export async function collectWeb(
  stream: ReadableStream<Uint8Array>,
  limit: number,
  failure: (cause: unknown) => Error,
  spare = 0,
): Promise<Collected> {
  const reader = stream.getReader()
  const chunks = new Chunks(limit)
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      if (chunks.add(read.value)) continue
      // The answer must not wait for a source that is slow to close, or fails to.
      drop(reader, spare).catch(() => {})
      return undefined
    }
  } catch (error) {
    throw failure(error)
  }
  return chunks.joined()
}

async function drop(reader: ReadableStreamDefaultReader<Uint8Array>, spare: number): Promise<void> {
  for (let left = spare; left > 0;) left -= (await reader.read()).value?.byteLength ?? left
  await reader.cancel()
}

/**
 * Reads a Node stream. What is over the limit flows on and is dropped, since destroying a request
 * would close the connection before the client has its answer. It is dropped from the `wire`, so
 * that none of it is unpacked.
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

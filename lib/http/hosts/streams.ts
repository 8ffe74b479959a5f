// Between the kinds of stream and bytes that handlers give and hosts take. Nothing is imported from
// Node, since the same code runs on Workers.

import { isGenerator } from '../../shapes.js'

/** A web stream, a Node stream or a generator, each of bytes or texts. */
type Stream = ReadableStream | Generator | (AsyncIterable<unknown> & { destroy?(): void })

/** Whether a value is a stream. Any other async iterable, such as a page of an API, may be data. */
export function isStream(value: any): value is Stream {
  if (typeof value?.getReader === 'function' || isGenerator(value)) return true
  return typeof value?.[Symbol.asyncIterator] === 'function' && typeof value.pipe === 'function'
}

/** An item of a stream as bytes. If it has none, the stream is closed. */
export async function chunkOf(item: unknown, close: () => unknown): Promise<Uint8Array> {
  if (typeof item === 'string') return new TextEncoder().encode(item)
  if (ArrayBuffer.isView(item)) return item as Uint8Array
  await close()
  throw new TypeError('A stream that is sent must give bytes or texts; map its items to texts')
}

/** Any stream as a web stream of bytes. Cancelling that ends the source. */
export function toWebStream(stream: Stream): ReadableStream<Uint8Array> {
  if ('getReader' in stream) return stream
  const items = Symbol.asyncIterator in stream ? stream[Symbol.asyncIterator]() : stream

  async function close(): Promise<void> {
    // An iterator that is waiting for a chunk would not return before it has one.
    if ('destroy' in stream) stream.destroy?.()
    await items.return?.(undefined)
  }

  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await items.next()
      if (done) controller.close()
      else controller.enqueue(await chunkOf(value, close))
    },
    cancel: close,
  })
}

/** Bytes as the `Buffer` that Node's frameworks ask for. It shares their memory. */
export function toBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Uint8Array {
  return (globalThis as any).Buffer.from(buffer, byteOffset, byteLength)
}

/** For a host that keeps a body's text unparsed. A text would pass for a parsed JSON string. */
export function bytesIfText(body: unknown, encoding = 'utf8'): unknown {
  return typeof body === 'string' ? (globalThis as any).Buffer.from(body, encoding) : body
}

/** A body as a Node framework takes it. A request's class inherits `fromWeb` from `Readable`. */
export function toNodeBody(
  body: string | Uint8Array | ReadableStream | null,
  request: any,
): unknown {
  if (body === null || typeof body === 'string') return body
  return ArrayBuffer.isView(body) ? toBuffer(body) : request.constructor.fromWeb(body)
}

// Between the kinds of stream and bytes that handlers give and hosts take. Nothing is imported from
// Node, since the same code runs on Workers.

/** A web stream, a Node stream or an async generator, each of bytes or texts. */
type Stream = ReadableStream | (AsyncIterable<unknown> & { destroy?(): void })

/** Whether a value is a stream. Any other async iterable, such as a page of an API, may be data. */
export function isStream(value: any): value is Stream {
  if (typeof value?.getReader === 'function') return true
  if (typeof value?.[Symbol.asyncIterator] !== 'function') return false
  return typeof value.pipe === 'function' || isAsyncGenerator(value)
}

/** Whether a value is what an `async function*` gives. */
export function isAsyncGenerator(value: any): value is AsyncGenerator {
  return value?.[Symbol.toStringTag] === 'AsyncGenerator'
}

/** Any stream as a web stream of bytes. Cancelling that ends the source. */
export function toWebStream(stream: Stream): ReadableStream<Uint8Array> {
  if ('getReader' in stream) return stream
  const chunks = stream[Symbol.asyncIterator]()

  async function close(): Promise<void> {
    // An iterator that is waiting for a chunk would not return before it has one.
    if ('destroy' in stream) stream.destroy?.()
    await chunks.return?.()
  }

  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) return controller.close()
      if (typeof value === 'string') return controller.enqueue(new TextEncoder().encode(value))
      if (ArrayBuffer.isView(value)) return controller.enqueue(value as Uint8Array)
      await close()
      throw new TypeError('A stream that is sent must give bytes or texts; map its items to texts')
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

// Writes on a response of `node:http` or `node:http2`, whichever framework it belongs to.

import { contentOf, OF_THE_CONNECTION, type Reply } from '../reply.js'
import { toBuffer } from './bytes.js'
import { merged } from './merge.js'
import { ignore } from './streams.js'

const isHttp2 = (res: any): boolean => res.req?.httpVersionMajor === 2

/** Whether a header may be sent. HTTP/2 forbids those that speak of the connection. */
export function isFitFor(res: any, name: string): boolean {
  return !OF_THE_CONNECTION.includes(name) || !isHttp2(res)
}

/** Calls back once the response has closed, or at once if it has. */
export function whenClosed(res: any, closed: () => unknown): void {
  if (res.destroyed || res.stream?.destroyed) closed()
  else res.on?.('close', closed)
}

/** Ends a response so that the client sees that it is not whole. */
export function breakOff(res: any): void {
  // With no error, HTTP/2 would end it cleanly. HTTP/1 would blame an error on the client.
  res.destroy?.(isHttp2(res) ? new Error('The response was broken off') : undefined)
}

/** Puts a reply's status and headers on a response, unless a generator has sent its own. */
export function writeHead(res: any, { status, headers }: Reply): void {
  if (res.headersSent) return
  // Adding a property to Express's response costs a fiftieth of a whole request.
  if (status && status !== res.statusCode) res.statusCode = status
  for (const [name, value] of merged(headers, (earlier) => res.getHeader(earlier))) {
    if (isFitFor(res, name)) res.setHeader(name, value)
  }
}

/** Sends a reply. `failed` gets the error of a stream. */
export function writeReply(res: any, reply: Reply, failed: (error: unknown) => void): unknown {
  const content = contentOf(reply.body)
  writeHead(res, reply)
  if (content === null) res.end()
  else if (typeof content === 'string') res.end(content)
  else if (ArrayBuffer.isView(content)) res.end(toBuffer(content))
  else return pump(content, res).catch(failed)
  return undefined
}

/**
 * Writes a stream no faster than the client reads. Only the result of `write` tells when to wait,
 * since middleware such as compression puts a buffer of its own in front of the socket's.
 */
async function pump(stream: ReadableStream<Uint8Array>, res: any): Promise<void> {
  const reader = stream.getReader()
  let resume = ignore
  res.on('drain', () => resume())
  whenClosed(res, () => (reader.cancel().catch(ignore), resume()))

  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const drained = new Promise<void>((resolve) => (resume = resolve))
    if (res.write(toBuffer(read.value)) === false) await drained
  }
  res.end()
}

/** A body as a Node framework takes it. A request's class inherits `fromWeb` from `Readable`. */
export function toNodeBody(
  body: string | Uint8Array | ReadableStream | null,
  request: any,
  failed: (error: unknown) => void = ignore,
): unknown {
  if (body === null || typeof body === 'string') return body
  if (ArrayBuffer.isView(body)) return toBuffer(body)
  // Middleware that pipes a stream adds no listener, and an error would then end the process.
  return request.constructor.fromWeb(body).on('error', failed)
}

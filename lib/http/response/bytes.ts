// Converts bytes between the types that handlers return and frameworks take.

import type { Bytes } from '../reply.js'

/** A buffer, or any view of one, as bytes. */
export function bytesIn(value: unknown): Bytes | undefined {
  if (ArrayBuffer.isView(value))
    return new Uint8Array(value.buffer as ArrayBuffer, value.byteOffset, value.byteLength)
  if ((value as any)?.[Symbol.toStringTag] === 'ArrayBuffer')
    return new Uint8Array(value as ArrayBuffer)
  return undefined
}

/** Bytes as the `Buffer` that Node's frameworks ask for. It shares their memory. */
export function toBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Uint8Array {
  return (globalThis as any).Buffer.from(buffer, byteOffset, byteLength)
}

/** For a framework that keeps a body unparsed, as a string, which would pass for parsed JSON. */
export function bytesIfString(body: unknown, encoding = 'utf8'): unknown {
  return typeof body === 'string' ? (globalThis as any).Buffer.from(body, encoding) : body
}

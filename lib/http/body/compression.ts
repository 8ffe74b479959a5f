// The `Content-Encoding` of a body.

import { HttpError } from '../errors/http-error.js'
import type { Bytes } from '../reply.js'
import { quoted } from '../values/issue.js'
import { collectWeb, type Collected } from './bytes.js'

/** A slice may grow a thousandfold before the limit is looked at again. */
const SLICE = 1024

/** How a body is compressed, if it is. It throws for a coding that not every runtime can undo. */
export function compressionOf(header: string | undefined): CompressionFormat | undefined {
  const coding = header?.trim().toLowerCase()
  if (!coding || coding === 'identity') return undefined
  if (coding === 'gzip' || coding === 'x-gzip') return 'gzip'
  if (coding === 'deflate') return coding
  throw new HttpError(
    415,
    `The Content-Encoding ${quoted(coding)} cannot be read; send gzip, deflate or none`,
    { headers: { 'accept-encoding': 'gzip, deflate' } },
  )
}

/** The compression whose magic number the bytes begin with. */
export function compressionMarked(bytes: Uint8Array): CompressionFormat | undefined {
  const { 0: first = 0, 1: second = 0 } = bytes
  if (first === 0x1f && second === 0x8b) return 'gzip'
  return first === 0x78 && (first * 256 + second) % 31 === 0 ? 'deflate' : undefined
}

/** Undoes a compression, and stops at the limit. */
export function inflate(
  bytes: Bytes,
  format: CompressionFormat,
  limit: number,
): Promise<Collected> {
  let at = 0
  const slices = new ReadableStream<BufferSource>({
    pull: (controller) =>
      at < bytes.length
        ? controller.enqueue(bytes.subarray(at, (at += SLICE)))
        : controller.close(),
  })
  const broken = (cause: unknown): HttpError =>
    new HttpError(400, `The body is not valid ${format}, which its Content-Encoding says`, {
      cause,
    })
  return collectWeb(slices.pipeThrough(new DecompressionStream(format)), limit, broken)
}

// Strict decoding. Where the platform puts U+FFFD for bytes that are not UTF-8, this rejects them.

import type { Bytes } from '../reply.js'
import { decode, unescapeBytes } from './decode.js'
import { Issue } from './issue.js'

const GARBLED = /* @__PURE__ */ new Issue('has a percent escape that is no UTF-8')
const UTF_8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true })

/** Returns the text without its byte-order mark, or `undefined` if the bytes are not UTF-8. */
export function decodeUTF8(bytes: Uint8Array): string | undefined {
  try {
    return UTF_8.decode(bytes)
  } catch {
    return undefined
  }
}

/** Returns the bytes of a byte string, which has one character for each. */
export function bytesOf(byteString: string): Bytes {
  const bytes = new Uint8Array(byteString.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = byteString.charCodeAt(at)
  return bytes
}

/** Servers read a header as Latin-1. If its bytes are valid UTF-8, the client meant that. */
export function recoverUTF8(header: string): string {
  const isByteString = /[\x80-\xff]/.test(header) && !/[\u0100-\uffff]/.test(header)
  return (isByteString && decodeUTF8(bytesOf(header))) || header
}

/** Decodes one key or value. A client may have meant a U+FFFD, so the bytes decide. */
export function decodeStrictly(raw: string): string | Issue {
  const text = decode(raw)
  if (!text.includes('\uFFFD')) return text
  return decodeUTF8(unescapeBytes(new TextEncoder().encode(raw))) === undefined ? GARBLED : text
}

/** Decodes a value of a path or a cookie, where `+` is not a space. */
export function decodeComponent(raw: string): string | Issue {
  return decodeStrictly(raw.replaceAll('+', '%2B'))
}

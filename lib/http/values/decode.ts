// Decoding by the WHATWG form-urlencoded rules. `URLSearchParams` cannot tell `?flag` from
// `?flag=`, decodes pairs that nobody asked for, and on Node 20 garbles `é%zz%41`.

/** A string that is built piece by piece takes dozens of bytes for each `+`. */
const MAX_CONCATENATED = 1024

/** Decodes one key or value. A stray `%` stays, and bytes that are not UTF-8 become U+FFFD. */
export function decode(raw: string): string {
  if (raw.length > MAX_CONCATENATED && raw.includes('+')) return decodeAsBytes(raw)
  const text = withSpaces(raw)
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text)
  } catch {
    return decodeAsBytes(raw)
  }
}

/** For the usual one or two of them, this is much faster than `replaceAll`. */
function withSpaces(raw: string): string {
  let text = ''
  let start = 0
  for (let plus; (plus = raw.indexOf('+', start)) >= 0; start = plus + 1)
    text += `${raw.slice(start, plus)} `
  return start === 0 ? raw : text + raw.slice(start)
}

function decodeAsBytes(raw: string): string {
  const bytes = unescapeBytes(new TextEncoder().encode(raw))
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
}

/** Returns the bytes that a urlencoded key or value stands for. */
export function unescapeBytes(raw: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(raw.length)
  let length = 0
  for (let at = 0; at < raw.length; at++) {
    const byte = raw[at]!
    const escaped = byte === 0x25 ? hex(raw[at + 1]) * 16 + hex(raw[at + 2]) : NaN
    if (escaped >= 0) at += 2
    bytes[length++] = escaped >= 0 ? escaped : byte === 0x2b ? 0x20 : byte
  }
  return bytes.subarray(0, length)
}

function hex(byte = 0): number {
  return parseInt(String.fromCharCode(byte), 16)
}

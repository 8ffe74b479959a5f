// Decoding by the WHATWG form-urlencoded rules. `URLSearchParams` cannot tell `?flag` from
// `?flag=`, decodes pairs that nobody asked for, and on Node 20 garbles `é%zz%41`.

/** One key or value. */
export function decode(raw: string): string {
  const text = withSpaces(raw)
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text)
  } catch {
    return decodeLeniently(text)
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

/** A stray `%` stays, and bytes that are no UTF-8 become U+FFFD. */
function decodeLeniently(text: string): string {
  const bytes = new TextEncoder().encode(text)
  let length = 0
  for (let at = 0; at < bytes.length; at++) {
    const escaped = bytes[at] === 0x25 ? hex(bytes[at + 1]) * 16 + hex(bytes[at + 2]) : NaN
    bytes[length++] = Number.isNaN(escaped) ? bytes[at]! : escaped
    if (!Number.isNaN(escaped)) at += 2
  }
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, length))
}

function hex(byte = 0): number {
  return parseInt(String.fromCharCode(byte), 16)
}

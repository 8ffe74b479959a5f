// Decoding puts U+FFFD for escapes that are no UTF-8. Here such a value is refused instead.

import { decode } from './decode.js'
import { readPairs, type Found, type Sent } from './pairs.js'
import { Refusal } from './refusal.js'
import type { Limits } from './types.js'

const REPLACEMENT = '\uFFFD'
const GARBLED = /* @__PURE__ */ new Refusal('has a percent escape that is no UTF-8')

/** A raw text without the replacement characters that the client has meant. */
const withoutMeant = (raw: string): string => raw.replace(/%EF%BF%BD|\uFFFD/gi, '_')

function hasReplacement(sent: Sent | undefined): boolean {
  return sent !== undefined && sent.texts.some((text) => text?.includes(REPLACEMENT))
}

/** Reads the pairs of a query or a form, and marks the garbled values among them. */
export function readWholePairs(
  raw: string,
  keys: readonly string[],
  limits: Record<keyof Limits, number>,
): Found | Refusal {
  const found = readPairs(raw, keys, limits)
  if (found instanceof Refusal || !raw.includes('%') || !found.sent.some(hasReplacement))
    return found
  const unmeant = (readPairs(withoutMeant(raw), keys, limits) as Found).sent
  const sent = found.sent.map((one, at) =>
    hasReplacement(unmeant[at]) ? { ...one!, fault: GARBLED } : one,
  )
  return { ...found, sent }
}

/** A text of a path or a cookie, where `+` is no space. */
export function unescaped(raw: string): string | Refusal {
  const text = decode(raw.replaceAll('+', '%2B'))
  return text.includes(REPLACEMENT) && decode(withoutMeant(raw)).includes(REPLACEMENT)
    ? GARBLED
    : text
}

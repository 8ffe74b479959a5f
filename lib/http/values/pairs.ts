// Reads urlencoded text: a query, or the body of a form.

import { decode } from './decode.js'
import { quoted, Refusal } from './refusal.js'
import type { Limits } from './types.js'

/** What was sent for one key. */
export interface Sent {
  /** The decoded values, in order. A bare `?key` has `null`. */
  readonly texts: (string | null)[]
  /** Set once the key has come with brackets: the index of each text, or `Infinity` for none. */
  indexes: number[] | undefined
  /** Set if no type could read it, as when its brackets are no list's: `key[name]`. */
  fault: Refusal | undefined
  /** Set if the texts are items already, in which a separator is text. */
  readonly isSplit?: boolean
  /** Set if what was sent is no text, as a file is not. It is offered as it is. */
  readonly value?: unknown
}

/** What one part of a request holds. */
export interface Found {
  /** What was sent for each wanted key, at that key's index. */
  readonly sent: readonly (Sent | undefined)[]
  /** The pairs whose keys nobody wants, if there are any. */
  readonly others?: readonly [key: string, text: string | null][] | undefined
}

const LIST_BRACKETS = /^\[\d*\]$/

/** The limits that a user has given, with the defaults of the others. */
export function limitsOf({ length = 1024 * 1024, pairs = 10_000 }: Limits = {}): Record<
  keyof Limits,
  number
> {
  return { length, pairs }
}

/** Sorts the pairs by the wanted keys, or refuses a text that is over a limit. */
export function readPairs(
  query: string,
  keys: readonly string[],
  limits: Record<keyof Limits, number>,
): Found | Refusal {
  if (query.length > limits.length) {
    return new Refusal(`must be at most ${limits.length} characters long`)
  }

  const found = keys.map((): Sent | undefined => undefined)
  let others: [string, string | null][] | undefined
  let pairs = 0
  // Each of these is the next of its kind, and is kept until it is passed. Searching afresh for
  // each pair would take quadratic time.
  let equals = -1
  let percent = -1
  let plus = -1
  for (let start = 0, end = 0; start < query.length; start = end + 1) {
    end = nextIndex(query, '&', start)
    if (end === start) continue
    if (++pairs > limits.pairs) return new Refusal(`must have at most ${limits.pairs} pairs`)
    if (equals < start) equals = nextIndex(query, '=', start)
    if (percent < start) percent = nextIndex(query, '%', start)
    if (plus < start) plus = nextIndex(query, '+', start)

    const encoded = Math.min(percent, plus)
    const keyEnd = Math.min(equals, end)
    const rawKey = query.slice(start, keyEnd)
    const key = encoded < keyEnd ? decode(rawKey) : rawKey
    const exact = keys.indexOf(key)
    const slot = exact < 0 ? slotBeforeBrackets(key, keys) : exact

    const rawText = equals < end ? query.slice(equals + 1, end) : null
    const text = rawText && encoded < end ? decode(rawText) : rawText
    if (slot < 0) (others ??= []).push([key, text])
    else if (slot === exact && !found[slot]) found[slot] = sentOf([text])
    else add((found[slot] ??= sentOf([])), text, key, keys[slot]!.length)
  }
  return { sent: found, others }
}

function nextIndex(query: string, mark: string, start: number): number {
  const index = query.indexOf(mark, start)
  return index < 0 ? query.length : index
}

/** What is sent for a key without brackets, as a path value, a header or a cookie always is. */
export function sentOf(texts: Sent['texts']): Sent {
  return { texts, indexes: undefined, fault: undefined }
}

/** The wanted key that brackets follow. It may have some itself, as in `filter[tag][]`. */
function slotBeforeBrackets(key: string, keys: readonly string[]): number {
  if (!key.endsWith(']')) return -1
  const slotBefore = (at: number): number => (at > 0 ? keys.indexOf(key.slice(0, at)) : -1)
  const slot = slotBefore(key.lastIndexOf('['))
  return slot < 0 ? slotBefore(key.indexOf('[')) : slot
}

function add(sent: Sent, text: string | null, key: string, bracket: number): void {
  const brackets = key.slice(bracket)
  if (brackets && !LIST_BRACKETS.test(brackets)) {
    sent.fault ??= new Refusal(`must be a value or a flat list, not the nested key ${quoted(key)}`)
    return
  }
  if (brackets) sent.indexes ??= sent.texts.map(() => Infinity)
  sent.indexes?.push(brackets.length > 2 ? Number(brackets.slice(1, -1)) : Infinity)
  sent.texts.push(text)
}

/** The texts of a list. With a separator they are split, trimmed, and dropped where blank. */
export function itemsOf(sent: Sent, split: string | undefined): (string | null)[] {
  const texts = inOrder(sent)
  if (!split || sent.isSplit) return texts
  const items = texts.flatMap((text) => text?.split(split) ?? [])
  return items.map((item) => item.trim()).filter((item) => item !== '')
}

/** Whether a text is bare, empty or all spaces. */
export function isBlank(text: string | null): boolean {
  return !text?.trim()
}

/** The texts in index order. Those without an index follow, as they came. */
function inOrder({ texts, indexes }: Sent): (string | null)[] {
  if (!indexes) return texts
  const positions = texts.map((_, position) => position)
  return positions
    .sort((a, b) => indexes[a]! - indexes[b]! || 0)
    .map((at) => texts[at] as string | null)
}

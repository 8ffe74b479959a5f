import { DecorationError } from '../index.js'
import { decode } from './decode.js'
import { quoted, Refusal } from './problem.js'
import type { Limits } from './types.js'

/** What the query holds for one key. */
export interface Sent {
  /** The decoded values, in order. A bare `?key` has `null`. */
  readonly texts: (string | null)[]
  /** Set once the key has come with brackets: the index of each text, or `Infinity` for none. */
  indexes: number[] | undefined
  /** Set if the key came with brackets that are no list's, as in `key[name]`. */
  nested: Refusal | undefined
}

const LIST_BRACKETS = /^\[\d*\]$/

/** The raw query: from the first `?` to any `#`. Parsing the URL would throw on `//?a`. */
export function queryIn(url: string): string {
  const start = url.indexOf('?')
  if (start < 0) return ''
  const end = url.indexOf('#')
  return url.slice(start + 1, end < 0 ? url.length : end)
}

/** The text of what `config.query` gave. */
export function queryText(query: unknown): string {
  if (typeof query === 'string') return query.startsWith('?') ? query.slice(1) : query
  if (query === undefined || query === null) return ''
  if (typeof (query as URLSearchParams).getAll === 'function')
    return (query as URLSearchParams).toString()
  throw new DecorationError('BAD_HOOK', 'acceptsGET: query must give a string or URLSearchParams', {
    got: query,
  })
}

/** Collects what a query holds for each of the wanted keys, at that key's index. */
export function readQuery(
  query: string,
  keys: readonly string[],
  limits: Record<keyof Limits, number>,
): (Sent | undefined)[] | Refusal {
  if (query.length > limits.length) {
    return new Refusal(`must be at most ${limits.length} characters long`)
  }

  const found = keys.map((): Sent | undefined => undefined)
  let pairs = 0
  // Each of these is the next of its kind, and is kept until it is passed. Searching afresh for each
  // pair would take quadratic time.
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
    if (slot < 0) continue

    const rawText = equals < end ? query.slice(equals + 1, end) : null
    const text = rawText && encoded < end ? decode(rawText) : rawText
    if (slot === exact && !found[slot]) found[slot] = sentOf([text])
    else add((found[slot] ??= sentOf([])), text, key, keys[slot]!.length)
  }
  return found
}

function nextIndex(query: string, mark: string, start: number): number {
  const index = query.indexOf(mark, start)
  return index < 0 ? query.length : index
}

function sentOf(texts: Sent['texts']): Sent {
  return { texts, indexes: undefined, nested: undefined }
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
    sent.nested ??= new Refusal(`must be a value or a flat list, not the nested key ${quoted(key)}`)
    return
  }
  if (brackets) sent.indexes ??= sent.texts.map(() => Infinity)
  sent.indexes?.push(brackets.length > 2 ? Number(brackets.slice(1, -1)) : Infinity)
  sent.texts.push(text)
}

/** The texts in index order. Those without an index follow, as they came. */
export function inOrder({ texts, indexes }: Sent): (string | null)[] {
  if (!indexes) return texts
  const positions = texts.map((_, position) => position)
  return positions
    .sort((a, b) => indexes[a]! - indexes[b]! || 0)
    .map((at) => texts[at] as string | null)
}

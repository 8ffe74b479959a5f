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

/** Collects what a query holds for each wanted key, in that key's slot. Others are not kept. */
export function readQuery(
  query: string,
  slots: ReadonlyMap<string, number>,
  limits: Record<keyof Limits, number>,
): (Sent | undefined)[] | Refusal {
  if (query.length > limits.length)
    return new Refusal(`must be at most ${limits.length} characters long`)

  const found: (Sent | undefined)[] = []
  let pairs = 0
  // The next `=` is kept until it is passed, or a run of bare keys would each search to the end.
  let equals = -1
  for (let start = 0, end = 0; start < query.length; start = end + 1) {
    end = nextIndex(query, '&', start)
    if (end === start) continue
    if (++pairs > limits.pairs) return new Refusal(`must have at most ${limits.pairs} pairs`)
    if (equals < start) equals = nextIndex(query, '=', start)

    const key = decode(query.slice(start, Math.min(equals, end)))
    const bracket = slots.has(key) ? key.length : bracketIn(key, slots)
    if (bracket < 0) continue
    const slot = slots.get(key.slice(0, bracket))!
    const text = equals < end ? decode(query.slice(equals + 1, end)) : null
    add((found[slot] ??= { texts: [], indexes: undefined, nested: undefined }), text, key, bracket)
  }
  return found
}

function nextIndex(query: string, mark: string, start: number): number {
  const index = query.indexOf(mark, start)
  return index < 0 ? query.length : index
}

/** Where the brackets after a wanted key begin. The key may have some itself: `filter[tag][]`. */
function bracketIn(key: string, slots: ReadonlyMap<string, number>): number {
  if (!key.endsWith(']')) return -1
  const candidates = [key.lastIndexOf('['), key.indexOf('[')]
  return candidates.find((at) => at > 0 && slots.has(key.slice(0, at))) ?? -1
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

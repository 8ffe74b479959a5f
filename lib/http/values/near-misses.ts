// A near miss is a key that was surely meant for a parameter, and is not its key. It is never
// bound, since middleware may have checked the exact key.

import { after } from '../../pending.js'
import { decode } from './decode.js'
import { acceptsArray, type DeclaredKey } from './field.js'
import { Issue, PartIssues, quoted } from './issue.js'
import type { Found } from './pairs.js'
import { sentFor, shownKey, type Part, type Reading } from './part.js'
import type { NearMisses } from './types.js'
import type { Warn } from './warn.js'

const FIX =
  "correct the client, give the parameter that alias, or set nearMisses to 'refuse' or 'ignore'"

/**
 * What is left before a key by a doubled `?`, or by a link that was escaped for HTML once too
 * often.
 */
const DEBRIS = /^(?:\?|amp;)+/i
/** Brackets, and a value whose `=` was encoded along with the key. */
const TAIL = /\[\d*\]$|=.*/s
const SEPARATORS = /[-_.\s[\]]/g
const DOTTED_INDEX = /\.\d+$/
/** A longer key is no misspelling, and normalizing it would take many times its size in memory. */
const MAX_KEY_LENGTH = 1024

/** Adds the near misses to a part's reading. The issue of a missing key names one under any setting. */
export function withNearMisses(
  reading: Reading,
  { fields, keys }: Part,
  found: Found,
  setting: NearMisses,
  warn: Warn,
): Reading {
  if (!found.others || !found.sent.includes(undefined)) return reading
  return after(reading, (settled) => {
    const before = settled instanceof PartIssues ? settled : undefined
    if (setting === 'ignore' && !before) return settled

    const issues = [...(before?.entries ?? [])]
    const absent = fields.filter((field) => !sentFor(field, keys, found))
    for (const [field, miss] of nearMissesOf(absent, found.others!)) {
      const key = shownKey(field, keys, found)
      const remark = `was sent as ${quoted(miss)}, but its key is ${quoted(key)}`
      const at = issues.findIndex(([failed]) => failed === key)
      if (at >= 0) issues[at] = [key, issues[at]![1].withNote(`it ${remark}`)]
      else if (setting === 'refuse') issues.push([key, new Issue(remark)])
      else if (setting === 'warn') warn(`a value ${remark}, so it was ignored; ${FIX}`, key)
    }
    return issues.length > 0 ? new PartIssues(issues, before?.unlisted) : settled
  })
}

/**
 * A key without what its spellings differ by: `page_size`, `PageSize` and `amp;page-size` agree.
 */
function normalize(key: string): string {
  // A client may have encoded it twice.
  const plain = key.includes('%') ? decode(key) : key
  return plain.replace(DEBRIS, '').replace(TAIL, '').replace(SEPARATORS, '').toLowerCase()
}

/** For each of the absent keys that has a near miss among the other pairs, that near miss. */
function nearMissesOf(
  absent: readonly DeclaredKey[],
  others: NonNullable<Found['others']>,
): Map<DeclaredKey, string> {
  const misses = new Map<DeclaredKey, string>()
  if (absent.length === 0) return misses
  const short = others.filter(([key]) => key.length <= MAX_KEY_LENGTH)
  const sent = new Map(short.map(([key]) => [normalize(key), key]))
  const indexed = short.filter(([key]) => DOTTED_INDEX.test(key))
  const asItems = new Map(indexed.map(([key]) => [normalize(key.replace(DOTTED_INDEX, '')), key]))

  for (const field of absent) {
    const keys = [field.key, field.otherKey ?? ''].map(normalize).filter(Boolean)
    const isArray = acceptsArray(field)
    const miss = keys
      .map((key) => sent.get(key) ?? (isArray ? asItems.get(key) : undefined))
      .find((key) => key !== undefined)
    if (miss !== undefined) misses.set(field, miss)
  }
  return misses
}

// The limit on pairs, where one pair may hold many items.

import type { DeclaredKey } from './field.js'
import { Issue } from './issue.js'
import { splitItems, tooManyPairs, type Found, type PairLimits } from './pairs.js'
import { fieldOfKey, type Part } from './part.js'

const isSplitting = ({ options }: DeclaredKey): boolean => Boolean(options?.split)

/** Counts each item of a split value as a pair, and rejects a query or a form that has too many. */
export function withinPairLimit(
  found: Found | Issue,
  part: Part,
  { pairs }: PairLimits,
): Found | Issue {
  if (found instanceof Issue || !part.fields.some(isSplitting)) return found
  let count = found.others?.length ?? 0
  for (const [slot, sent] of found.sent.entries()) {
    const { options } = fieldOfKey(part, part.keys[slot]!)
    const strings = sent?.strings ?? []
    count += (options?.split ? splitItems(strings, options.split, pairs + 1) : strings).length
  }
  return count > pairs ? tooManyPairs(pairs) : found
}

// The limit on pairs, where one pair may hold many items.

import type { Wanted } from './field.js'
import { splitItems, tooManyPairs, type Found, type PairLimits } from './pairs.js'
import type { Part } from './part.js'
import { Refusal } from './refusal.js'

const isSplitting = ({ form }: Wanted): boolean => Boolean(form?.split)

/** Counts each item of a split value as a pair, and rejects a query or a form that has too many. */
export function withinPairLimit(
  found: Found | Refusal,
  { keys, wanted }: Part,
  { pairs }: PairLimits,
): Found | Refusal {
  if (found instanceof Refusal || !wanted.some(isSplitting)) return found
  let count = found.others?.length ?? 0
  for (const [slot, sent] of found.sent.entries()) {
    const { form } = wanted.find(({ key, otherKey }) => [key, otherKey].includes(keys[slot]))!
    const texts = sent?.texts ?? []
    count += (form?.split ? splitItems(texts, form.split, pairs + 1) : texts).length
  }
  return count > pairs ? tooManyPairs(pairs) : found
}

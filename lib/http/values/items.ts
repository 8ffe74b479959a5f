// Reads the items of an array, be it declared as `[X]` or by a schema.

import { afterAll } from '../../pending.js'
import type { Candidate } from './candidate.js'
import { isBlank } from './pairs.js'
import { MOST_LISTED, Refusal } from './refusal.js'

/** Returns an item, nothing to drop it, or a promise of either. */
type ItemReader = (text: string | null, index: number, isBlankList: boolean) => unknown

/**
 * The items as one candidate, or nothing for an empty list. It is a promise only if an item is.
 * Clients send an empty list as blanks, so `readItem` is told when there is nothing else.
 */
export function readItems(
  texts: readonly (string | null)[],
  readItem: ItemReader,
): Candidate | undefined | Promise<Candidate | undefined> {
  const isBlankList = texts.every(isBlank)
  const items: unknown[] = []
  for (let rejected = 0; items.length < texts.length && rejected < MOST_LISTED;) {
    const item = readItem(texts[items.length]!, items.length, isBlankList)
    if ((item as Candidate | undefined)?.isRejected) rejected++
    items.push(item)
  }
  return afterAll(items, (settled) => join(settled as (Candidate | undefined)[], texts))
}

function join(
  items: (Candidate | undefined)[],
  texts: readonly (string | null)[],
): Candidate | undefined {
  const value: unknown[] = []
  const issues: Refusal[] = []
  let isRejected = false
  items.forEach((item, index) => {
    if (!item) return
    value.push(item.value)
    if (item.isRejected) isRejected = true
    if (item.issue && issues.length < MOST_LISTED)
      issues.push(ofItem(item.issue, index, texts[index]))
  })
  if (!isRejected && value.every((item) => item === undefined)) return undefined
  return { value, issue: issues[0]?.and(issues.slice(1)), isRejected }
}

/** A client that has joined several items with commas is told what to do. */
function ofItem({ rule, facts }: Refusal, index: number, text: string | null | undefined): Refusal {
  const issue = new Refusal(`item ${index + 1}: ${rule}`, facts)
  return text?.includes(',') ? issue.noting('to send several, repeat the key') : issue
}

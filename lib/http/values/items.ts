// Reads the items of an array, be it declared as `[X]` or by a schema.

import type { Candidate } from './candidate.js'
import { isBlank } from './pairs.js'
import { MOST_LISTED, Refusal } from './refusal.js'

type Item = Candidate | undefined

/** Returns an item, or nothing to drop it. */
type ItemReader = (text: string | null, index: number, isBlankList: boolean) => Item | Promise<Item>

/**
 * The items as one candidate, or nothing for an empty array. It is a promise only if an item is.
 * Clients send an empty array as blanks, so `readItem` is told when there is nothing else.
 */
export function readItems(texts: (string | null)[], readItem: ItemReader): Item | Promise<Item> {
  const isBlankList = texts.every(isBlank)
  const items: Item[] = []
  const value: unknown[] = []
  const issues: Refusal[] = []
  let isRejected = false
  let isEmpty = true
  for (let index = 0; index < texts.length; index++) {
    const item = readItem(texts[index]!, index, isBlankList)
    if (item instanceof Promise) {
      const later = texts
        .slice(index + 1)
        .map((text, at) => readItem(text, index + 1 + at, isBlankList))
      return Promise.all([...items, item, ...later]).then((settled) =>
        readItems(texts, (_, at) => settled[at]),
      )
    }
    items.push(item)
    if (!item) continue
    value.push(item.value)
    if (item.value !== undefined) isEmpty = false
    if (item.isRejected) isRejected = true
    if (!item.issue) continue
    if (issues.length < MOST_LISTED) issues.push(ofItem(item.issue, index, texts[index]!))
    else if (isRejected) break
  }
  return isEmpty ? undefined : { value, issue: issues[0]?.and(issues.slice(1)), isRejected }
}

/** A client that has joined several items with commas is told what to do. */
function ofItem({ rule, facts }: Refusal, index: number, text: string | null): Refusal {
  const issue = new Refusal(`item ${index + 1}: ${rule}`, facts)
  return text?.includes(',') ? issue.noting('to send several, repeat the key') : issue
}

// Reads the items of an array, be it declared as `[X]` or by a schema.

import type { Candidate } from './candidate.js'
import { Issue, MAX_ISSUES } from './issue.js'
import { isBlank } from './pairs.js'

type Item = Candidate | undefined

/** Returns an item, or nothing to drop it. */
type ItemReader = (text: string | null, index: number, isAllBlank: boolean) => Item | Promise<Item>

/**
 * The items as one candidate, or nothing for an empty array. It is a promise only if an item is.
 * Clients send an empty array as blanks, so `readItem` is told when there is nothing else.
 */
export function readItems(strings: (string | null)[], readItem: ItemReader): Item | Promise<Item> {
  const isAllBlank = strings.every(isBlank)
  const items: Item[] = []
  const value: unknown[] = []
  const issues: Issue[] = []
  let isRejected = false
  let isEmpty = true
  for (let index = 0; index < strings.length; index++) {
    const item = readItem(strings[index]!, index, isAllBlank)
    if (item instanceof Promise) return readAsync(strings, readItem, [...items, item])
    items.push(item)
    if (!item) continue
    value.push(item.value)
    if (item.value !== undefined) isEmpty = false
    if (item.isRejected) isRejected = true
    if (!item.issue) continue
    if (issues.length < MAX_ISSUES) issues.push(ofItem(item.issue, index, strings[index]!))
    else if (isRejected) break
  }
  return isEmpty ? undefined : { value, issue: issues[0]?.and(issues.slice(1)), isRejected }
}

/** Starts the items that are not started yet, so that their checks overlap, and then joins all. */
async function readAsync(
  strings: (string | null)[],
  readItem: ItemReader,
  started: (Item | Promise<Item>)[],
): Promise<Item> {
  const isAllBlank = strings.every(isBlank)
  const settled = await Promise.all(
    strings.map(async (text, at) =>
      at < started.length ? started[at] : readItem(text, at, isAllBlank),
    ),
  )
  return readItems(strings, (_, at) => settled[at])
}

/** A client that has joined several items with commas is told what to do. */
function ofItem({ rule, facts }: Issue, index: number, text: string | null): Issue {
  const issue = new Issue(`item ${index + 1}: ${rule}`, facts)
  return text?.includes(',') ? issue.withNote('to send several, repeat the key') : issue
}

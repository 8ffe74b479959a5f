// A part is one source of named values in a request, such as its query.

import { isThenable } from '../../index.js'
import { after, afterAll } from '../../pending.js'
import type { DeclaredKey, Field } from './field.js'
import { Issue, PartIssues } from './issue.js'
import { readObject, type ObjectSchema } from './object.js'
import type { Found, Sent } from './pairs.js'

/** The parts of a request that hold named values. */
export type PartName = 'path' | 'query' | 'header' | 'cookie' | 'form'

/** The values of a part, its issues, or a promise of either. */
export type Reading = unknown[] | PartIssues | Promise<unknown[] | PartIssues>

/** The reader of one part. */
export interface Part {
  readonly fields: readonly DeclaredKey[]
  /** The keys to look for. `read` takes what was found for them, in this order. */
  readonly keys: readonly string[]
  readonly read: (found: Found) => Reading
  /** The one object schema that reads it all, if there is one. */
  readonly whole?: ObjectSchema | undefined
}

/** A part that returns one value for each field, in order. */
export function partOfFields(fields: readonly Field[]): Part {
  const keys = [...new Set(fields.flatMap(({ key, otherKey }) => [key, otherKey ?? key]))]
  const readers = fields.map(({ key, otherKey, read }) => ({
    slot: keys.indexOf(key),
    other: keys.indexOf(otherKey ?? key),
    read,
  }))

  function readAll(found: Found): Reading {
    const { sent } = found
    const values = readers.map(({ slot, other, read }) => read(sent[slot] ?? sent[other]))
    return values.every(isValue) ? values : settle(values, found)
  }

  function settle(values: unknown[], found: Found): Reading {
    return afterAll(values, (settled) => {
      const issues = fields.flatMap((field, index) => {
        const value = settled[index]
        return value instanceof Issue ? [[shownKey(field, keys, found), value] as const] : []
      })
      return issues.length > 0 ? new PartIssues(issues) : settled
    })
  }
  return { fields, keys, read: readAll }
}

function isValue(value: unknown): boolean {
  return typeof value !== 'object' || !(value instanceof Issue || isThenable(value))
}

/** A part that returns one value: the output of an object schema. */
export function partOfObject(whole: ObjectSchema): Part {
  return {
    whole,
    fields: [...whole.keys].map(([key, input]) => ({ key, input: () => input })),
    keys: [...whole.keys.keys()],
    read: (found) =>
      after(readObject(whole, found), (output) =>
        output instanceof PartIssues ? output : [output],
      ),
  }
}

/** The field that one of a part's keys belongs to. */
export function fieldOfKey({ fields }: Part, sentKey: string): DeclaredKey {
  return fields.find(({ key, otherKey }) => key === sentKey || otherKey === sentKey)!
}

/** What was sent for one of a part's declared keys. */
export function sentFor(
  { key, otherKey = key }: DeclaredKey,
  keys: Part['keys'],
  { sent }: Found,
): Sent | undefined {
  return sent[keys.indexOf(key)] ?? sent[keys.indexOf(otherKey)]
}

/** A missing `page2` is reported as `page`, but a missing `sha256` as itself. */
const LIKELY_RENAMED = /(?:\$\d+|\D[2-9])$/

/** The one of its two keys that a message names: the one that was sent, or else the likelier. */
export function shownKey(
  { key, otherKey = key }: DeclaredKey,
  keys: Part['keys'],
  { sent }: Found,
): string {
  if (sent[keys.indexOf(key)]) return key
  return sent[keys.indexOf(otherKey)] || LIKELY_RENAMED.test(key) ? otherKey : key
}

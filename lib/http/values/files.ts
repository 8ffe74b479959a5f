// The files of a form: how they are declared, and which keys take them.

import { isFileNode, itemKindsOf, kindsBehind } from '../../schema/files.js'
import { UNKNOWN_OUTPUT, type Input, type TypeNode } from '../../schema/input.js'
import { mapValues } from '../../schema/json-schema.js'
import type { StandardSchema } from '../../schema/standard.js'
import { Issue } from './issue.js'
import {
  addValue,
  invalid,
  isBlank,
  itemsOf,
  sentOf,
  slotOf,
  tooLong,
  tooManyPairs,
  type Found,
  type PairLimits,
  type Sent,
} from './pairs.js'
import { isSettings } from './settings.js'

/** One value of a form, with its key. */
export type Entry = readonly [key: string, value: string | File]

/** How OpenAPI describes a file. */
export const BINARY = { type: 'string', format: 'binary' } as const

/** What `File` stands for in a declaration. */
const FILE = {
  '~standard': {
    validate: (value: unknown) =>
      isFile(value) ? { value } : { issues: [{ message: 'must be a file' }] },
    jsonSchema: { input: () => BINARY },
  },
} as StandardSchema

/** Whether a value is a `File`, of any realm. */
export function isFile(value: any): value is File {
  return typeof value?.arrayBuffer === 'function' && typeof value.size === 'number'
}

/** The types of a form, with a schema in each place of `File`. */
export function withFileSchemas(types: unknown): unknown {
  if (!isSettings(types)) return types
  const replaced = (type: unknown): unknown =>
    Array.isArray(type) ? type.map(replaced) : type && type === globalThis.File ? FILE : type
  return mapValues(types, (one) =>
    isSettings(one) ? { ...one, type: replaced(one.type) } : replaced(one),
  )
}

/** How one key of a form takes files. */
export interface FileRule {
  /** Whether its type mentions files. */
  readonly isDeclared: boolean
  /** Whether it takes nothing else. */
  readonly isExclusive: boolean
  /** Whether it takes a single file. */
  readonly takesOne: boolean
  /** The collection in which it takes several files, if it does. */
  readonly several: 'array' | 'set' | undefined
}

/** An opaque schema may take a file. One that transforms its input would garble it. */
const mayBeFile = (node: TypeNode): boolean =>
  isFileNode(node) || (node.kind === 'any' && node !== UNKNOWN_OUTPUT)

/** The rule for a key that takes these kinds. */
export function fileRuleFor(input: Input): FileRule {
  const kinds = kindsBehind(input)
  const lone = kinds.filter((node) => !('items' in node))
  const all = [...lone, ...itemKindsOf(kinds)]
  const collection = kinds.find((node) => itemKindsOf([node]).some(mayBeFile))
  const isOpaque = lone.some((node) => mayBeFile(node) && !isFileNode(node))
  return {
    isDeclared: all.some(isFileNode),
    isExclusive: all.length > 0 && all.every(isFileNode),
    takesOne: lone.some(mayBeFile),
    several: collection?.kind === 'set' ? 'set' : collection || isOpaque ? 'array' : undefined,
  }
}

/** Rejects a string that stands in a file's place. A blank one is an empty file input. */
export function withoutStringForFile(sent: Sent, { isExclusive }: FileRule): Sent | undefined {
  if (sent.value || !isExclusive) return sent
  const text = sent.strings.find((each) => !isBlank(each))
  return text ? invalid(notFile(text)) : undefined
}

/** A form without that `enctype` sends the name of the file. */
function notFile(got: string): Issue {
  return new Issue('must be a file, sent as multipart/form-data', { got })
}

/** Sorts the entries of a form by the declared keys, as `readPairs` does the pairs of a string. */
export function readEntries(
  all: readonly Entry[],
  keys: readonly string[],
  rules: readonly FileRule[],
  limits: PairLimits,
): Found | Issue {
  // A file input that was left empty sends a file with no name and no bytes.
  const entries = all.filter(([, value]) => !isFile(value) || value.name || value.size)
  if (lengthOf(entries) > limits.length) return tooLong(limits.length)
  if (entries.length > limits.pairs) return tooManyPairs(limits.pairs)

  // Each value is replaced by its index, so that files and strings are ordered by one rule.
  const indexed = keys.map((): Sent | undefined => undefined)
  let others: [string, string | null][] | undefined
  for (const [at, [key, value]] of entries.entries()) {
    const slot = slotOf(key, keys)
    if (slot < 0) (others ??= []).push([key, textOf(value)])
    else indexed[slot] = addValue(indexed[slot], key, keys[slot]!, String(at))
  }
  const valueAt = (index: string | null): Entry[1] => entries[Number(index)]![1]

  const sent = indexed.map((one, slot) => {
    if (!one || one.issue) return one
    const values = one.strings.map(valueAt)
    if (!values.some(isFile)) return { ...one, strings: values.map(textOf) }
    return sentWithFiles(itemsOf(one, undefined).map(valueAt), rules[slot]!)
  })
  return { sent, others }
}

/** The characters of a form outside its files. */
export function lengthOf(entries: readonly Entry[]): number {
  const lengthOfValue = (value: Entry[1]): number => (typeof value === 'string' ? value.length : 0)
  return entries.reduce((sum, [key, value]) => sum + key.length + lengthOfValue(value), 0)
}

const textOf = (value: Entry[1]): string => (isFile(value) ? 'a file' : value)

function sentWithFiles(all: Entry[1][], { isExclusive, takesOne, several }: FileRule): Sent {
  if (!takesOne && !several) return invalid(new Issue('must be text, not a file'))
  const values = all.filter((value) => isFile(value) || !isBlank(value))
  const text = values.find((value) => typeof value === 'string')
  if (isExclusive && text !== undefined) return invalid(notFile(text))

  const sent = { ...sentOf(values.map(textOf)), isSplit: true }
  if (takesOne && values.length === 1) return { ...sent, value: values[0]! }
  // To keep only the last, as of strings, would lose an upload silently.
  if (!several) return invalid(new Issue(`must be one file, but ${values.length} were sent`))
  return { ...sent, value: several === 'set' ? new Set(values) : values }
}

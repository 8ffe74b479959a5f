// The files of a form: how they are declared, and which keys take them.

import { isPlainObject } from '../../index.js'
import { isFileWant, itemKindsOf, kindsBehind } from '../../schema/files.js'
import { UNTOLD, type Input, type Want } from '../../schema/input.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import { isBlank, itemsOf, readPairs, sentOf, type Found, type Sent } from './pairs.js'
import type { Part } from './part.js'
import { Refusal } from './refusal.js'
import type { Limits } from './types.js'

/** One value of a form, with its key. */
export type Entry = readonly [key: string, value: string | File]

/** How a document spells a file. */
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
  if (!isDeclaration(types)) return types
  const replaced = (type: unknown): unknown =>
    Array.isArray(type) ? type.map(replaced) : type && type === globalThis.File ? FILE : type
  const entries = Object.entries(types).map(([name, one]) => [
    name,
    isDeclaration(one) ? { ...one, type: replaced(one.type) } : replaced(one),
  ])
  return Object.fromEntries(entries)
}

function isDeclaration(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && !isSchema(value)
}

/** What one key makes of files. */
export interface FileRule {
  /** Whether it names files among what it takes. */
  readonly isDeclared: boolean
  /** Whether it takes nothing else. */
  readonly isExclusive: boolean
  /** Whether one file may be offered to it by itself. */
  readonly takesOne: boolean
  /** What it takes several in, if it does. */
  readonly several: 'list' | 'set' | undefined
}

/** A schema that tells nothing of itself may want a file. One that transforms would garble it. */
const mayBeFile = (want: Want): boolean =>
  isFileWant(want) || (want.kind === 'any' && want !== UNTOLD)

/** The rule for a key that takes these kinds. */
function fileRuleFor(input: Input): FileRule {
  const kinds = kindsBehind(input)
  const lone = kinds.filter((want) => !('items' in want))
  const all = [...lone, ...itemKindsOf(kinds)]
  const list = kinds.find((want) => itemKindsOf([want]).some(mayBeFile))
  const isOpaque = lone.some((want) => mayBeFile(want) && !isFileWant(want))
  return {
    isDeclared: all.some(isFileWant),
    isExclusive: all.length > 0 && all.every(isFileWant),
    takesOne: lone.some(mayBeFile),
    several: list?.kind === 'set' ? 'set' : list || isOpaque ? 'list' : undefined,
  }
}

/** The rule of each of a part's keys, in their order. */
export function fileRulesOf({ keys, wanted }: Part): FileRule[] {
  return keys.map((key) => fileRuleFor(wanted.find((one) => one.key === key)!.input()))
}

const refused = (fault: Refusal): Sent => ({ ...sentOf([null]), fault })

/** Refuses each text that stands in a file's place. */
export function withoutTextForFiles(found: Found, rules: readonly FileRule[]): Found {
  const sent = found.sent.map((one, at) => {
    if (!one || one.fault || one.value || !rules[at]!.isExclusive) return one
    const text = one.texts.find((each) => !isBlank(each))
    return text ? refused(notFile(text)) : undefined
  })
  return { ...found, sent }
}

/** A form without that `enctype` sends the name of the file. */
function notFile(got: string): Refusal {
  return new Refusal('must be a file, sent as multipart/form-data', { got })
}

/** Sorts the entries of a form by the wanted keys, as `readPairs` does the pairs of a text. */
export function readEntries(
  all: readonly Entry[],
  keys: readonly string[],
  rules: readonly FileRule[],
  limits: Record<keyof Limits, number>,
): Found | Refusal {
  // A file input that was left empty sends a file with no name and no bytes.
  const entries = all.filter(([, value]) => typeof value === 'string' || value.name || value.size)
  const length = entries.reduce((sum, [key, value]) => sum + key.length + textOf(value).length, 0)
  if (length > limits.length) return new Refusal(`must be at most ${limits.length} characters long`)

  // Each value is stood in for by its index, so that keys and their brackets have one rule.
  const indexed = new URLSearchParams(entries.map(([key], at) => [key, String(at)]))
  const found = readPairs(indexed.toString(), keys, { ...limits, length: Infinity })
  if (found instanceof Refusal) return found
  const valueAt = (index: string | null): Entry[1] => entries[Number(index)]![1]

  const sent = found.sent.map((one, at) => {
    if (!one || one.fault) return one
    const texts = one.texts.map(valueAt)
    if (texts.every((text) => typeof text === 'string')) return { ...one, texts }
    return sentWithFiles(itemsOf(one, undefined).map(valueAt), rules[at]!)
  })
  return { sent, others: found.others?.map(([key, index]) => [key, textOf(valueAt(index))]) }
}

function textOf(value: Entry[1]): string {
  return typeof value === 'string' ? value : 'a file'
}

function sentWithFiles(all: Entry[1][], { isExclusive, takesOne, several }: FileRule): Sent {
  if (!takesOne && !several) return refused(new Refusal('must be text, not a file'))
  const values = all.filter((value) => typeof value !== 'string' || !isBlank(value))
  const text = values.find((value) => typeof value === 'string')
  if (isExclusive && text !== undefined) return refused(notFile(text))

  const sent = { ...sentOf(values.map(textOf)), isSplit: true }
  if (takesOne && values.length === 1) return { ...sent, value: values[0]! }
  // To keep only the last, as of texts, would lose an upload silently.
  if (!several) return refused(new Refusal(`must be one file, but ${values.length} were sent`))
  return { ...sent, value: several === 'set' ? new Set(values) : values }
}

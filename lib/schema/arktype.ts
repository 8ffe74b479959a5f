// ArkType, read from the `json` by which each of its types describes itself.

import { inputOfDefinition } from './definition.js'
import { guarded, withFallback } from './fallback.js'
import { ANYTHING, arrayOf, objectOf, oneOf, piped, UNKNOWN_OUTPUT } from './input.js'
import type { Input, InputReader } from './input.js'
import type { Library } from './library.js'

const isAlias = ({ kind }: any): boolean => kind === 'alias'

/** A recursive type refers to itself by the name of an alias. */
function inputOfType(schema: any): Input {
  const aliases = new Map<string, unknown>()
  const types = new Set<any>([schema.internal])
  for (const type of types) {
    for (const { json, resolution } of type?.references?.filter(isAlias) ?? []) {
      aliases.set(json.reference ?? json, resolution.json)
      types.add(resolution)
    }
  }
  // Some nodes are strings, which a `WeakMap` cannot hold.
  const inputOf: InputReader = guarded(
    (node) => inputOfNode(aliases.get(node.reference ?? node) ?? node, inputOf),
    new Map(),
  )
  return inputOf(schema.json)
}

function inputOfNode(node: any, inputOf: InputReader): Input | undefined {
  if (Array.isArray(node)) return node.flatMap(inputOf)
  if (node.branches) return inputOf(node.branches)
  if (node.morphs) {
    const last = node.declaredOut ?? node.morphs.at(-1)
    const isFunction = typeof last === 'string' && last.startsWith('$ark.')
    const output = isFunction ? [UNKNOWN_OUTPUT] : inputOf(last)
    return piped(inputOf(node.in ?? node.morphs[0]), ANYTHING, output)
  }
  if (Object.hasOwn(node, 'unit')) return oneOf([unitOf(node.unit)])

  const type = basisOf(node)?.toLowerCase()
  switch (type) {
    case 'blob':
      return [{ kind: 'file' }]
    case 'set':
      return arrayOf(inputOf, {}, [], type)
    case 'array':
      return node.sequence || hasKnownKeys(node)
        ? sequenceOf(node.sequence ?? {}, inputOf)
        : undefined
    case 'object':
      return hasKnownKeys(node) ? structureOf(node, inputOf) : undefined
    case undefined:
      return hasKnownKeys(node) ? ANYTHING : undefined
    default:
      return inputOfDefinition(type, {}, inputOf)
  }
}

const KNOWN_KEY = /^(?:domain|proto|required|optional|index|undeclared|predicate|meta|\w+Length)$/

/** A key of an unknown name might hold the node's parts. */
function hasKnownKeys(node: object | string): boolean {
  return typeof node === 'string' || Object.keys(node).every((key) => KNOWN_KEY.test(key))
}

/** A node's class or primitive type. Where there is no more to say, the node is just that name. */
function basisOf(node: any): string | undefined {
  return typeof node === 'object' ? basisOf(node.proto ?? node.domain) : node
}

/** A unit that JSON cannot hold is written as source code. A string that looks like one is quoted. */
function unitOf(unit: unknown): unknown {
  if (typeof unit !== 'string') return unit
  if (unit.startsWith('"')) return unit.slice(1, -1)
  if (/^-?\d+n$/.test(unit)) return BigInt(unit.slice(0, -1))
  return unit === 'undefined' ? undefined : unit
}

function sequenceOf(sequence: any, inputOf: InputReader): Input {
  const { prefix = [], defaultables = [], optionals = [], variadic } = sequence
  const first = [...prefix, ...defaultables.map(([node]: unknown[]) => node), ...optionals]
  return arrayOf(inputOf, first.length > 0 ? variadic : (variadic ?? sequence), first)
}

function structureOf(node: any, inputOf: InputReader): Input {
  const { required = [], optional = [], index, undeclared } = node
  const shape = Object.fromEntries([...required, ...optional].map(({ key, value }) => [key, value]))
  return objectOf(inputOf, shape, index?.[0].value ?? (undeclared === 'reject' ? false : undefined))
}

/** ArkType. */
export const ARKTYPE: Library = {
  owns: (schema) => schema['~standard'].vendor === 'arktype',
  inputOf: /* @__PURE__ */ withFallback(/* @__PURE__ */ guarded(inputOfType)),
  pick: (schema, key) => schema.pick?.(key),
  isMismatch: ({ code }) => /^(?:domain|proto|unit|union)$/.test(code),
}

// ArkType, read from the `json` by which each of its types describes itself.

import { ANYTHING, changed, listOf, objectOf, oneOf, type Input } from './input.js'
import type { Library } from './library.js'

function inputOf(node: any): Input {
  if (Array.isArray(node)) return node.flatMap(inputOf)
  if (node.branches) return inputOf(node.branches)
  if (node.morphs) return changed(inputOf(node.in ?? node.morphs[0]))
  if (Object.hasOwn(node, 'unit')) return oneOf([unitOf(node.unit)])

  switch (basisOf(node)) {
    case 'string':
      return [{ kind: 'text' }]
    case 'number':
      return [{ kind: 'number' }]
    case 'bigint':
      return [{ kind: 'bigint' }]
    case 'Date':
      return [{ kind: 'date' }]
    case 'Array':
      return sequenceOf(node.sequence ?? {})
    case 'object':
      return structureOf(node)
    default:
      return ANYTHING
  }
}

/** A node's class or primitive type. Where there is no more to say, the node is just that name. */
function basisOf(node: any): unknown {
  return typeof node === 'object' ? basisOf(node.proto ?? node.domain) : node
}

/**
 * A unit that JSON cannot hold is spelled as source text. A string that looks like one is quoted.
 */
function unitOf(unit: unknown): unknown {
  if (typeof unit !== 'string') return unit
  if (unit.startsWith('"')) return unit.slice(1, -1)
  if (/^-?\d+n$/.test(unit)) return BigInt(unit.slice(0, -1))
  return unit === 'undefined' ? undefined : unit
}

function sequenceOf(sequence: any): Input {
  const { prefix = [], defaultables = [], optionals = [], variadic } = sequence
  const first = [...prefix, ...defaultables.map(([node]: unknown[]) => node), ...optionals]
  return listOf(inputOf, first.length > 0 ? variadic : (variadic ?? sequence), first)
}

function structureOf({ required = [], optional = [], index, undeclared }: any): Input {
  const shape = Object.fromEntries([...required, ...optional].map(({ key, value }) => [key, value]))
  if (index) return objectOf(inputOf, shape, () => inputOf(index[0].value))
  return objectOf(inputOf, shape, () => (undeclared === 'reject' ? [] : undefined))
}

/** ArkType. */
export const ARKTYPE: Library = {
  made: (schema) => schema['~standard'].vendor === 'arktype' && schema.json !== undefined,
  inputOf: (schema) => inputOf(schema.json),
  pick: (schema, key) => schema.pick(key),
  isMismatch: ({ code }) => /^(?:domain|proto|unit|union)$/.test(code),
}

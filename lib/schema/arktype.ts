// ArkType, read from the `json` by which each of its types describes itself.

import { ANYTHING, changed, listOf, objectOf, oneOf, remembering, UNTOLD } from './input.js'
import type { Input } from './input.js'
import type { Library } from './library.js'

type InputOf = (node: any) => Input

const isAlias = ({ kind }: any): boolean => kind === 'alias'

/** A type that contains itself is spelled there by the name of an alias. */
function inputOfType(schema: any): Input {
  const aliases = new Map<string, unknown>()
  const types = new Set<any>([schema.internal])
  for (const type of types) {
    for (const { json, resolution } of type?.references?.filter(isAlias) ?? []) {
      aliases.set(json.reference ?? json, resolution.json)
      types.add(resolution)
    }
  }
  const inputOf: InputOf = remembering((node) =>
    inputOfNode(aliases.get(node.reference ?? node) ?? node, inputOf),
  )
  return inputOf(schema.json)
}

function inputOfNode(node: any, inputOf: InputOf): Input {
  if (Array.isArray(node)) return node.flatMap(inputOf)
  if (node.branches) return inputOf(node.branches)
  if (node.morphs) {
    const last = node.declaredOut ?? node.morphs.at(-1)
    const isFunction = typeof last === 'string' && last.startsWith('$ark.')
    const gives = isFunction ? [UNTOLD] : inputOf(last)
    return changed(inputOf(node.in ?? node.morphs[0]), ANYTHING, gives)
  }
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
    case 'Map':
      return [{ kind: 'map' }]
    case 'File':
    case 'Blob':
      return [{ kind: 'file' }]
    case 'Set':
      return listOf(inputOf, {}, [], 'set')
    case 'Array':
      return sequenceOf(node.sequence ?? {}, inputOf)
    case 'object':
      return structureOf(node, inputOf)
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

function sequenceOf(sequence: any, inputOf: InputOf): Input {
  const { prefix = [], defaultables = [], optionals = [], variadic } = sequence
  const first = [...prefix, ...defaultables.map(([node]: unknown[]) => node), ...optionals]
  return listOf(inputOf, first.length > 0 ? variadic : (variadic ?? sequence), first)
}

function structureOf(
  { required = [], optional = [], index, undeclared }: any,
  inputOf: InputOf,
): Input {
  const shape = Object.fromEntries([...required, ...optional].map(({ key, value }) => [key, value]))
  if (index) return objectOf(inputOf, shape, () => inputOf(index[0].value))
  return objectOf(inputOf, shape, () => (undeclared === 'reject' ? [] : undefined))
}

/** ArkType. */
export const ARKTYPE: Library = {
  made: (schema) => schema['~standard'].vendor === 'arktype' && schema.json !== undefined,
  inputOf: /* @__PURE__ */ remembering(inputOfType),
  pick: (schema, key) => schema.pick(key),
  isMismatch: ({ code }) => /^(?:domain|proto|unit|union)$/.test(code),
}

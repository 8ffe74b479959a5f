// Libraries describe an intersection as `allOf`, and an object as closed to other keys. No value
// fits two closed objects that have different keys.

import { mapSchema, mapValues, nodeAt, type JSONSchema } from './json-schema.js'

const BRANCHES = ['allOf', 'anyOf', 'oneOf']

/** Whether a node may let keys or items into a value. One that says nothing lets in any. */
function hasParts(node: JSONSchema): boolean {
  return node.type === 'object' || (node.properties ?? node.items ?? Object.keys(node).length === 0)
}

const valuesIn = ({ properties = {}, additionalProperties }: JSONSchema): JSONSchema[] => [
  ...Object.values<JSONSchema>(properties),
  additionalProperties,
]

/** A schema in which the members of each `allOf` allow each other's keys. */
export function withOpenIntersections(root: JSONSchema): JSONSchema {
  /** What describes the same value as a node: its branches, or the target of its reference. */
  const partsOf = (node: JSONSchema): JSONSchema[] =>
    [node.$ref && nodeAt(root, node.$ref), ...BRANCHES.flatMap((key) => node[key])].filter(Boolean)

  function expand(nodes: JSONSchema[]): JSONSchema[] {
    const all = new Set(nodes.filter(Boolean))
    for (const node of all) for (const part of partsOf(node)) all.add(part)
    return [...all]
  }

  /** A record of certain keys, as an object that says nothing of any other key. */
  function asObject(node: JSONSchema): JSONSchema {
    const { propertyNames, additionalProperties: value, ...rest } = node
    const names = expand([propertyNames])
    const keys = names.flatMap((name) => name.enum ?? name.const ?? [])
    const patterns = names.flatMap((name) => name.pattern ?? [])
    if (!value || keys.length + patterns.length === 0) return node
    const each = (all: string[]): JSONSchema => Object.fromEntries(all.map((key) => [key, value]))
    return { properties: each(keys), patternProperties: each(patterns), ...rest }
  }

  /** Opens a node to the keys of `others`. A named one is inlined, since it stays closed elsewhere. */
  function open(node: JSONSchema, others: JSONSchema[], outer: JSONSchema[]): JSONSchema {
    const peers = expand(others).filter(hasParts)
    if (peers.length === 0 || typeof node !== 'object' || outer.includes(node)) return node
    const within = [...outer, node]
    const { $ref, ...own } = node
    const target = $ref && nodeAt(root, $ref)
    if (target) {
      const { $schema: _, $defs: __, ...named } = target
      const opened = outer.includes(target) ? named : open(named, others, [...within, target])
      return JSON.stringify(opened) === JSON.stringify(named) ? node : { ...opened, ...own }
    }
    const beside = (pick: (peer: JSONSchema) => JSONSchema | JSONSchema[]) => (inner: JSONSchema) =>
      open(inner, peers.flatMap(pick), within)
    return mapValues(asObject(node), (value, keyword) => {
      if (keyword === 'additionalProperties') return value ? beside(valuesIn)(value) : undefined
      if (keyword === 'items') return beside((peer) => peer.items)(value)
      if (keyword === 'properties')
        return mapValues(value, (inner, key) =>
          beside((peer) => peer.properties?.[key] ?? peer.additionalProperties)(inner),
        )
      return BRANCHES.includes(keyword) ? value.map(beside((peer) => peer)) : value
    })
  }

  return mapSchema(root, (node) => {
    const members: JSONSchema[] | undefined = node.allOf
    if (!members) return node
    const othersOf = (at: number): JSONSchema[] => members.filter((_, index) => index !== at)
    return { ...node, allOf: members.map((member, at) => open(member, othersOf(at), [])) }
  })
}

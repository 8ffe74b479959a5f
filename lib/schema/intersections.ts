// Libraries describe an intersection as `allOf`, and an object as closed to other keys. No value
// fits two closed objects that have different keys.

import { mapSchema, mapValues, nodeAt, type JSONSchema } from './json-schema.js'

const BRANCHES = ['allOf', 'anyOf', 'oneOf']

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

  /** Opens a node to the keys of `others`. A named one is inlined, since it stays closed elsewhere. */
  function open(node: JSONSchema, others: JSONSchema[], outer: JSONSchema[]): JSONSchema {
    const peers = expand(others).filter((other) => other.properties ?? other.items)
    if (peers.length === 0 || typeof node !== 'object' || outer.includes(node)) return node
    const within = [...outer, node]
    const { $ref, ...own } = node
    const target = $ref && nodeAt(root, $ref)
    if (target) {
      const { $schema: _, $defs: __, ...named } = target
      const opened = outer.includes(target) ? named : open(named, others, [...within, target])
      return JSON.stringify(opened) === JSON.stringify(named) ? node : { ...opened, ...own }
    }
    const beside = (pick: (peer: JSONSchema) => JSONSchema) => (inner: JSONSchema) =>
      open(inner, peers.map(pick), within)
    return mapValues(node, (value, keyword) => {
      if (keyword === 'additionalProperties') return value || undefined
      if (keyword === 'items') return beside((peer) => peer.items)(value)
      if (keyword === 'properties')
        return mapValues(value, (inner, key) => beside((peer) => peer.properties?.[key])(inner))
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

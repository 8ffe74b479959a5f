// What `signatureOf` should give, worked out from acorn's syntax tree.

import { parse } from 'acorn'
import { full } from 'acorn-walk'
import { runInThisContext } from 'node:vm'

const NONE = Symbol('no literal')
const GLOBALS = new Map([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
])

const keyOf = ({ key, computed }) =>
  computed || !key ? undefined : (key.name ?? String(key.value))

function literalOf(node) {
  switch (node?.type) {
    case 'Literal':
      return node.regex ? NONE : node.value
    case 'TemplateLiteral':
      return node.expressions.length ? NONE : node.quasis[0].value.cooked
    case 'Identifier':
      return GLOBALS.has(node.name) ? GLOBALS.get(node.name) : NONE
    case 'BinaryExpression':
      return node.operator === '/' &&
        node.right.raw === '0' &&
        [1, -1].includes(literalOf(node.left))
        ? literalOf(node.left) / 0
        : NONE
    case 'UnaryExpression': {
      const operand = literalOf(node.argument)
      if (!['number', 'bigint'].includes(typeof operand)) return NONE
      const values = { '-': -operand, '!': !operand, void: undefined }
      return node.operator in values ? values[node.operator] : NONE
    }
    case 'ArrayExpression': {
      const items = node.elements.map(literalOf)
      return items.includes(NONE) ? NONE : items
    }
    case 'ObjectExpression': {
      const entries = node.properties.map((p) => [
        keyOf(p),
        p.shorthand ? NONE : literalOf(p.value),
      ])
      const plain = entries.every(
        ([key, value]) => key !== undefined && key !== '__proto__' && value !== NONE,
      )
      return plain ? Object.fromEntries(entries) : NONE
    }
    default:
      return NONE
  }
}

function defaultOf(node) {
  if (node.type !== 'AssignmentPattern') return { optional: false }
  const value = literalOf(node.right)
  return value === NONE ? { optional: true } : { optional: true, default: value }
}

function parameterOf(node) {
  const { name, properties } = node.left ?? node.argument ?? node
  const named = name === undefined ? {} : { name }
  if (node.type === 'RestElement') return { ...named, optional: true, rest: true }
  const keys = properties
    ?.filter((p) => keyOf(p) !== undefined)
    .map((p) => ({ name: keyOf(p), ...defaultOf(p.value) }))
  return { ...named, ...(keys && { keys }), ...defaultOf(node) }
}

/**
 * Every function and class in a program, as `{ source, expected, fn }`. `fn` is a real function of
 * that source. None is ever called, and every name that its definition reads is a stand-in.
 */
export function functionsIn(program, sourceType = 'script') {
  const tree = parse(program, { ecmaVersion: 'latest', sourceType })
  const found = []
  const bodies = new Set()
  full(tree, (node) => {
    if (
      node.type === 'MethodDefinition' ||
      (node.type === 'Property' && (node.method || node.kind !== 'init'))
    ) {
      bodies.add(node.value)
      const source = program
        .slice(node.start, node.end)
        .replace(node.static ? /^static\s*/ : '', '')
      // No program can get hold of a private getter or setter, and a constructor is its class.
      const reachable =
        node.key.type === 'PrivateIdentifier' ? node.kind === 'method' : node.kind !== 'constructor'
      if (reachable) found.push({ source, params: node.value.params, member: node })
    } else if (node.type.startsWith('Class') && node.type !== 'ClassBody') {
      const params = node.body.body.find(({ kind }) => kind === 'constructor')?.value.params
      // The parent is a stand-in, which has no parameters to inherit.
      const implied = node.superClass ? undefined : []
      found.push({ source: program.slice(node.start, node.end), params: params ?? implied })
    } else if (node.params) {
      found.push({ source: program.slice(node.start, node.end), params: node.params, node })
    }
  })
  return found
    .filter(({ node }) => !bodies.has(node))
    .map(({ source, params, member }) => ({
      source,
      expected: params?.map(parameterOf),
      fn: define(source, member),
    }))
}

const standIn = new Proxy(function () {}, {
  has: (_, key) => typeof key === 'string',
  apply: () => standIn,
  set: () => true,
  get(target, key) {
    if (key === Symbol.toPrimitive) return () => 'key'
    return key === 'prototype' ? target.prototype : typeof key === 'string' ? standIn : undefined
  },
})

function define(source, member) {
  // The surroundings that a function may rely on: private names, `super` and `new.target`.
  const privates = new Set(source.match(/#(?!constructor)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu))
  const fields = [...privates].map((name) => `${name};`).join('')
  const hidden = member?.key.type === 'PrivateIdentifier'
  const value = hidden
    ? `class { static ${source}\nstatic take() { return this.#${member.key.name} } }.take()`
    : member
      ? `{${source}\n}`
      : `${source}\n`
  const maker = `class extends null { ${fields} constructor() { return [(${value})] } }`
  const [made] = new (runInThisContext(`scope => { with (scope) return ${maker} }`)(standIn))()
  if (!member || hidden) return made
  const descriptor = Object.getOwnPropertyDescriptor(made, Reflect.ownKeys(made)[0])
  return descriptor.value ?? descriptor.get ?? descriptor.set
}

import { sourceOf, type AnyFunction } from '../values.js'
import { keyOf, literalOf, NO_LITERAL } from './literal.js'
import { is, isGroup, splitAtCommas, tokenize, type Group, type Token } from './tokens.js'
import type { Parameter, ParameterKey } from './types.js'

const NATIVE = /\{\s*\[native code\]\s*\}\s*$/

/**
 * The tokens of each parameter in a function's source. `inherited` stands for a derived class
 * without a constructor of its own.
 */
export function scan(fn: AnyFunction): Token[][] | 'inherited' | undefined {
  const source = sourceOf(fn)
  if (NATIVE.test(source)) return undefined
  const head = tokenize(source, (token) => token === '=>' || isGroup(token, '('))
  // `class(a) {}` is a method named class.
  if (head[0] === 'class' && !isGroup(head[1], '(')) return scanClass(source)
  const last = head.at(-1)
  return isGroup(last, '(') ? splitAtCommas(last) : [head.slice(-2, -1)]
}

function scanClass(source: string): Token[][] | 'inherited' {
  const tokens = tokenize(source, () => false)
  const body = (tokens.at(-1) as Group).items
  const index = body.findIndex((_, at) => isConstructorAt(body, at))
  if (index >= 0) return splitAtCommas(body[index + 1] as Group)
  return tokens.includes('extends') ? 'inherited' : []
}

/** The word also names static methods, and function expressions in the initializers of fields. */
function isConstructorAt(body: Token[], at: number): boolean {
  if (!isGroup(body[at + 1], '(') || !isGroup(body[at + 2], '{')) return false
  const before = body[at - 1]
  const modified = is(/^(async|[gs]et)$/, before)
  return (
    keyOf(body[at]) === 'constructor' &&
    body[at - (modified ? 2 : 1)] !== 'static' &&
    before !== 'function' &&
    before !== '*'
  )
}

export function parameterOf(tokens: Token[]): Parameter {
  const rest = tokens[0] === '...'
  const binding = tokens[rest ? 1 : 0]
  return {
    ...(typeof binding === 'string' && { name: keyOf(binding)! }),
    ...(!rest && isGroup(binding, '{') && { keys: keysIn(binding) }),
    ...(rest ? { optional: true, rest } : defaultIn(tokens)),
  }
}

/** A computed key and a `...rest` name nothing that a caller could pass, and are left out. */
function keysIn(pattern: Group): ParameterKey[] {
  return splitAtCommas(pattern).flatMap((tokens) => {
    const name = keyOf(tokens[0])
    return name === undefined ? [] : { name, ...defaultIn(tokens) }
  })
}

export function defaultIn(tokens: Token[]): Omit<ParameterKey, 'name'> {
  const equals = tokens.indexOf('=')
  if (equals < 0) return { optional: false }
  const value = literalOf(tokens.slice(equals + 1))
  return value === NO_LITERAL ? { optional: true } : { optional: true, default: value }
}

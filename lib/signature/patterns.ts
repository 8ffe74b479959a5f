// The defaults of a function's parameters, at any depth of destructuring. A signature shows one level.

import { DecorationError } from '../errors.js'
import { keyOf } from './literal.js'
import type { Slot } from './place.js'
import { defaultIn, parameterOf } from './scan.js'
import { isGroup, splitAtCommas, type Token } from './tokens.js'
import type { Parameter, Signature } from './types.js'

/** What receives one value: a parameter, or a destructured key. */
export interface Pattern {
  readonly default?: unknown
  readonly keys: readonly [Slot, Pattern][]
}

const NO_DEFAULTS: Pattern = { keys: [] }

/** What a decorator supplies is left to that decorator. Any other default is read, or is an error. */
export function patternsOf(parameters: Token[][], signature: Signature, who: string): Pattern[] {
  const lost = (what: string, issue: string): DecorationError =>
    new DecorationError('LOST_DEFAULT', `${who}: the default of ${what} ${issue}`)

  function read(tokens: Token[], what: string, index: number, known?: Parameter): Pattern {
    if (known?.suppliedBy) return NO_DEFAULTS
    const { optional, ...own } = defaultIn(tokens)
    if (optional && !('default' in own))
      throw lost(what, 'is no literal; write it as one, or compute it in the body')

    const pattern = tokens[tokens[0] === '...' ? 1 : 0]
    if (!isGroup(tokens[0], '{')) {
      if (hasDefault(pattern))
        throw lost(`an item of ${what}`, 'cannot be filled in; use an object')
      return { ...own, keys: [] }
    }

    const parameter = parameterOf(tokens)
    const keys = splitAtCommas(tokens[0]).flatMap((entry): [Slot, Pattern][] => {
      const name = keyOf(entry[0])
      if (name === undefined) {
        if (entry.some(hasDefault))
          throw lost(`a computed key of ${what}`, 'cannot be filled in; name it')
        return []
      }
      const slot = { name, parameter, index, keyed: true, startsEmpty: false, who }
      const key = known?.keys?.find((one) => one.name === name)
      return [[slot, read(entry[1] === ':' ? entry.slice(2) : entry, `"${name}"`, index, key)]]
    })
    return { ...own, keys }
  }

  return parameters.map((tokens, index) => {
    const { name } = signature[index] ?? {}
    return read(tokens, name ? `"${name}"` : `parameter ${index + 1}`, index, signature[index])
  })
}

function hasDefault(token: Token | undefined): boolean {
  return typeof token === 'object' ? token.items.some(hasDefault) : token === '='
}

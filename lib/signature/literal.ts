import { splitAtCommas, type Group, type Token } from './tokens.js'

export const NO_LITERAL = /* @__PURE__ */ Symbol()

const CONSTANTS = [true, false, null, undefined, NaN, Infinity]
const ESCAPE = /\\(?:x(\w\w)|u(\w{4})|u\{(\w+)\}|([0-3][0-7]{0,2}|[4-7][0-7]?)|(.)|[^])/g

/** The value that tokens spell, or `NO_LITERAL`. Nothing is evaluated. */
export function literalOf(tokens: Token[]): unknown {
  const [first, ...rest] = tokens
  if (rest.length === 0) return typeof first === 'object' ? collectionOf(first) : scalarOf(first)

  // Minifiers write Infinity as 1/0, undefined as void 0, and true as !0.
  // oxlint-disable-next-line typescript/no-base-to-string -- a group only has to differ
  if (tokens.join(' ') === '1 / 0') return Infinity
  if (first !== '-' && first !== '!' && first !== 'void') return NO_LITERAL
  const operand = literalOf(rest)
  if (typeof operand !== 'number' && typeof operand !== 'bigint') return NO_LITERAL
  return first === '-' ? -operand : first === '!' ? !operand : undefined
}

/** The name that a token stands for, as a parameter or a key. A computed key has none. */
export function keyOf(token: Token | undefined): string | undefined {
  if (typeof token !== 'string' || token === '...') return undefined
  return /^["'.\d]/.test(token) ? String(scalarOf(token)) : unescaped(token)
}

function scalarOf(token = ''): unknown {
  if (/^["'`]/.test(token)) return unescaped(token.slice(1, -1).replace(/\r\n?/g, '\n'))
  const at = CONSTANTS.map(String).indexOf(token)
  if (!/^\.?\d/.test(token)) return at < 0 ? NO_LITERAL : CONSTANTS[at]
  const digits = token.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o')
  return digits.endsWith('n') ? BigInt(digits.slice(0, -1)) : Number(digits)
}

function collectionOf(group: Group): unknown {
  if (group.open === '(') return literalOf(group.items)
  if (group.open === '[') {
    const items = splitAtCommas(group).map(literalOf)
    return items.includes(NO_LITERAL) ? NO_LITERAL : items
  }
  if (group.open !== '{') return NO_LITERAL
  const object: Record<string, unknown> = {}
  for (const [name, colon, ...tokens] of splitAtCommas(group)) {
    const key = keyOf(name)
    const value = colon === ':' ? literalOf(tokens) : NO_LITERAL
    if (key === undefined || key === '__proto__' || value === NO_LITERAL) return NO_LITERAL
    object[key] = value
  }
  return object
}

function unescaped(source: string): string {
  return source.replace(
    ESCAPE,
    (_, byte?: string, unit?: string, point?: string, octal?: string, char?: string) => {
      const code = byte ?? unit ?? point ?? octal
      if (code) return String.fromCodePoint(parseInt(code, octal ? 8 : 16))
      return char ? ('\b\f\n\r\t\v'['bfnrtv'.indexOf(char)] ?? char) : ''
    },
  )
}

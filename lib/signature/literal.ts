import { isGroup, splitAtCommas, type Token } from './tokens.js'

export const NO_LITERAL = /* @__PURE__ */ Symbol()

const CONSTANTS: Record<string, unknown> = {
  true: true,
  false: false,
  null: null,
  undefined,
  NaN,
  Infinity,
}
const CONTROLS: Record<string, string> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}
const ESCAPE = /\\(?:x(\w\w)|u(\w{4})|u\{(\w+)\}|([0-3][0-7]{0,2}|[4-7][0-7]?)|(.)|[^])/g

/** The value that tokens spell, or `NO_LITERAL`. Nothing is evaluated. */
export function literalOf(tokens: Token[]): unknown {
  const [first, ...rest] = tokens
  if (rest.length === 0) return typeof first === 'object' ? collectionOf(first) : scalarOf(first)

  // Minifiers write Infinity as 1/0, undefined as void 0, and true as !0.
  if (first === '1' && rest.length === 2 && rest[0] === '/' && rest[1] === '0') return Infinity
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
  if (!/^\.?\d/.test(token)) return Object.hasOwn(CONSTANTS, token) ? CONSTANTS[token] : NO_LITERAL
  const digits = token.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o')
  return digits.endsWith('n') ? BigInt(digits.slice(0, -1)) : Number(digits)
}

function collectionOf(token: Token): unknown {
  if (isGroup(token, '(')) return literalOf(token.items)
  if (isGroup(token, '[')) {
    const items = splitAtCommas(token).map(literalOf)
    return items.includes(NO_LITERAL) ? NO_LITERAL : items
  }
  if (!isGroup(token, '{')) return NO_LITERAL
  const object: Record<string, unknown> = {}
  for (const [name, colon, ...tokens] of splitAtCommas(token)) {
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
    (_, ...[byte, unit, point, octal, char]: (string | undefined)[]) => {
      const code = byte ?? unit ?? point ?? octal
      if (code) return String.fromCodePoint(parseInt(code, octal ? 8 : 16))
      return char ? (CONTROLS[char] ?? char) : ''
    },
  )
}

// Splits JavaScript source into tokens and bracketed groups. The engine has already parsed the
// source, so nothing here validates it; the one hard part is telling `/regex/` from division.

/**
 * A bracket and what it encloses. A template with substitutions is a group opened by a backtick.
 */
export interface Group {
  open: string
  items: Token[]
}

export type Token = string | Group

const BLANK = /\s+|\/\/.*|\/\*[^]*?\*\//y
const STRING = /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'/y
const NUMBER = /(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]\d)?\w*/iy
// A property keeps its dot, so `a.return` is never taken for the keyword. In valid source, all
// that is beyond ASCII and no space belongs to a name.
const WORD = /(?:\.\s*)?(?:\\u\{\w+\}|[#\\$\w]|(?!\s)[\x80-\uffff])+/y
const PUNCTUATOR = /\.\.\.|=>|\+\+|--|[^]/y
const REGEX = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y

const BEFORE_VALUE =
  /^([-+*/%&|^!~<>=?,]|\.\.\.|await|case|delete|in|instanceof|new|of|return|throw|typeof|void|yield)$/
const BEFORE_STATEMENT = /^([;:]|=>|do|else)$/
const BEFORE_CONDITION = /^(await|for|if|while|with)$/

export function isGroup<Open extends string>(
  token: Token | undefined,
  open: Open,
): token is Group & { open: Open } {
  return typeof token === 'object' && token.open === open
}

export function is(pattern: RegExp, token: Token | undefined): boolean {
  return typeof token === 'string' && pattern.test(token)
}

/**
 * Whether the closing braces are those of an object, a function expression or a class expression.
 */
function endsExpression(items: Token[]): boolean {
  for (let at = items.length - 2; at >= 0 && !isGroup(items[at], '{') && items[at] !== ';'; at--) {
    if (items[at] !== 'function' && items[at] !== 'class') continue
    const before = items[at - (items[at - 1] === 'async' ? 2 : 1)]
    return is(BEFORE_VALUE, before) || before === ':' || before === '=>'
  }
  return is(BEFORE_VALUE, items.at(-2))
}

/** Whether a slash after these tokens begins a regular expression. */
function expectsValue({ open, items }: Group): boolean {
  const last = items.at(-1)
  const before = items.at(-2)
  if (typeof last !== 'object') return !last || is(BEFORE_VALUE, last) || is(BEFORE_STATEMENT, last)
  // After a bracket only a new statement can begin with one, and statements are inside braces.
  if (open !== '{') return false
  if (last.open === '{') return !endsExpression(items)
  const awaited = before === 'await' && items.at(-3) !== 'for'
  return last.open === '(' && is(BEFORE_CONDITION, before) && !awaited
}

/** The top-level tokens of a source, up to and including the first for which `isLast` holds. */
export function tokenize(source: string, isLast: (token: Token) => boolean): Token[] {
  let position = 0

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = position
    const text = pattern.exec(source)?.[0]
    if (text) position = pattern.lastIndex
    return text
  }

  function template(): Token {
    let text = take(TEMPLATE_TEXT)
    if (text?.endsWith('`')) return `\`${text}`
    for (; text?.endsWith('{'); text = take(TEMPLATE_TEXT)) group('${')
    return { open: '`', items: [] }
  }

  function group(open: string): Group {
    const current: Group = { open, items: [] }
    while (position < source.length) {
      if (take(BLANK)) continue
      const regex = source[position] === '/' && expectsValue(current) && take(REGEX)
      const text = regex || take(STRING) || take(NUMBER) || take(WORD) || take(PUNCTUATOR)!
      if (')]}'.includes(text)) break
      const token = '([{'.includes(text) ? group(text) : text === '`' ? template() : text
      current.items.push(token)
      if (!open && isLast(token)) break
    }
    return current
  }

  return group('').items
}

/** The tokens between the commas of a group. A trailing comma adds no part. */
export function splitAtCommas({ items }: Group): Token[][] {
  const parts: Token[][] = []
  let part: Token[] | undefined
  for (const token of items) {
    if (!part) parts.push((part = []))
    if (token === ',') part = undefined
    else part.push(token)
  }
  return parts
}

// Source text of functions and classes, built from the pieces that trip a scanner.

import fc from 'fast-check'

const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim())
const oneOf = (text) => fc.constantFrom(...lines(text))
const joined = (part, separator) =>
  fc.array(part, { maxLength: 3 }).map((parts) => parts.join(separator))

/** A template tag whose substitutions are arbitraries. */
const shape = (texts, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: texts }, ...values))

const gap = fc.constantFrom('', '', ' ', '\n', '/* ), } " */', "// ) ' ` /\n")

const atom = oneOf(String.raw`
  1
  -1.5e-3
  0x1F
  1_000n
  .5
  5.
  !0
  !1
  void 0
  1/0
  -1/0
  (-(2))
  (1, 2)
  null
  true
  undefined
  NaN
  "a,)\"}"
  '\'\\'
  '\u{1F600}\x41\u0042\n\0'
  "// /*"
  /[/)\]]\/,/gu.source
  /=>/
  /"/
  v.return
  v?.in
  v++
  v.if(v)
  1..toFixed()
  function(){}
  class{}
`)

const statement = oneOf(String.raw`
  if (v) /[})]'/.test(v);
  while (v) /"/.test(v);
  {} /'}/.test(v);
  v = {} / 2 + "/";
  v = (v) / 2 + '/}';
  v = v[0] / 2 + "/{";
  v = v++ / 2 + '/';
  v = v.typeof / 2 + '/';
  v = typeof /'/;
  do /'/.test(v); while (v);
  switch (v) { case /'/: /"/.test(v) }
  v = () => /'/;
  v = v ? /'/ : /"/;
  v = async () => { for await (v of v) /'/.test(v); return await (v) / 2 + '/' };
  v = { constructor(z) {} };
  return /}/;
`)

const key = oneOf(String.raw`
  k
  default
  größe
  gr\u00F6n
  \u{61}b
  'a-b,'
  "="
  0x10
  1.50
  [v]
  [v + ')']
`)

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    atom,
    atom,
    fc.string({ unit: 'binary', maxLength: 4 }).map((text) => JSON.stringify(text)),
    fc.constantFrom('`a,\\`$)`', '`line\r\nline\\\n`'),
    shape`\`}\${${tie('value')}})\${\`\${v}\`}\``,
    shape`[${joined(tie('value'), ',')}]`,
    shape`{${joined(shape`${key}${gap}:${tie('value')}`, ',')}}`,
    shape`v(${tie('value')},${gap}v)`,
    shape`${atom} /${gap.map((text) => ` ${text}`)}2 + '/'`,
    shape`(p,q) => {${joined(statement, '\n')}}`,
  ),
}))

// `@` stands for a name, and each becomes a different one.
const fallback = fc.oneof(fc.constant(''), shape`${gap}=${gap} ${value} `)
const property = fc.oneof(
  shape`@${fallback}`,
  shape`${key}:@${fallback}`,
  shape`${key}:{@}${fallback}`,
)
const binding = fc.oneof(
  fc.constant('@'),
  shape`{${joined(property, ',')}}`,
  oneOf('[@,,@ = 1]\n{@,...@}'),
)
const parameterList = fc
  .tuple(
    fc.array(shape`${gap}${binding}${fallback}`, { maxLength: 4 }),
    oneOf('@\n@,\n...@\n...[@]\n...{@}'),
    fc.boolean(),
  )
  .map(([parameters, last, ended]) => [...parameters, ...(ended ? [last] : [])].join())

const body = joined(statement, '\n')
const member = fc.oneof(
  shape`m(z) {${body}}`,
  shape`f = ${value} ;`,
  oneOf(String.raw`
    static constructor(z) {}
    static async constructor(z) {}
    static *constructor(z) {}
    static get constructor() {}
    ['constructor'](z) {}
    f = function constructor(z) {};
    f = class { constructor(z) {} };
    f = v.constructor(v);
    static { /}/ }
  `),
  fc.constantFrom('async\n', 'f = v.static\n').map((field) => `${field}m() {}`),
)
const members = joined(member, '\n')

export const anyFunction = fc
  .oneof(
    shape`${oneOf('function\nfunction f\nasync function*\nfunction /*(*/ f')}(${parameterList}) {${body}}`,
    shape`${fc.constantFrom('', 'async ')}(${parameterList}) => (${value})`,
    shape`${oneOf('@\nasync @\nasync')} => (${value})`,
    shape`{${oneOf("m\nclass\nasync\nget\n*m\nasync *[String(')')]\n'('\n1")}(${parameterList}) {${body}}}`,
    shape`class ${oneOf('A\nA extends Object\nextends (class { constructor(z) {} })\nextends class { constructor(z) {} }')} {
      ${members}
      ${oneOf("constructor\n'constructor'")}${gap}(${parameterList}) {}
      ${members}
    }`,
  )
  .map((source) => {
    let count = 0
    // Text inside a JSON string may hold the mark too, and is as good with a name in its place.
    return source.replaceAll('@', () => `n${count++}`)
  })

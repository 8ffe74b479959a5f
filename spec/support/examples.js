import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './process.js'

/** Its examples need drivers and a server, so `npm run test:compat` runs them. */
export const DATABASE_PAGE = 'docs/transactions.md'

/** The compiler options under which every example must compile. */
export const STRICT = {
  strict: true,
  skipLibCheck: true,
  target: 'es2022',
  module: 'nodenext',
  types: ['node'],
  rootDir: '.',
}

/**
 * The programs in a page's `ts` and `js` blocks. A first line such as `// items.ts` names the file,
 * and each comment `// → text` is a line that the program prints.
 */
export function examplesIn(page) {
  const blocks = readFileSync(join(root, page), 'utf8').matchAll(/^```(ts|js)\n([^]*?)^```$/gm)
  return [...blocks].map(([, language, code], index) => ({
    file: /^\/\/ ([\w.-]+\.c?[jt]s)\b/.exec(code)?.[1] ?? `example-${index + 1}.${language}`,
    code,
    printed: [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`).join(''),
  }))
}

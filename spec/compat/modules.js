// The programs as modules with relative imports only, for runtimes that resolve no package names.
// Nothing of ours is bundled, because a bundler would rename the parameters that specs rely on.

import { buildSync } from 'esbuild'
import { readdirSync } from 'node:fs'
import { posix } from 'node:path'
import { project, read } from './project.js'

const VENDORED = {
  chai: "export * from 'chai'",
  // sinon sets a timer as it loads, which workerd allows during a request only.
  sinon: "export default new Proxy({}, { get: (_, name) => require('sinon')[name] })",
  'fast-check': "export { default } from 'fast-check'",
  'reflect-metadata': "import 'reflect-metadata'",
}

function scriptsIn(folder, prefix) {
  const files = readdirSync(posix.join(project, folder), { recursive: true }).filter((file) =>
    file.endsWith('.js'),
  )
  return files.map((file) => [posix.join(prefix, file), read(posix.join(project, folder, file))])
}

function vendored([name, contents]) {
  const [bundle] = buildSync({
    stdin: { contents, resolveDir: project },
    bundle: true,
    format: 'esm',
    write: false,
  }).outputFiles
  return [`${name}/index.js`, bundle.text]
}

function withRelativeImports([path, source]) {
  const relative = (name) => `./${posix.relative(posix.dirname(path), `${name}/index.js`)}`
  return [path, source.replace(/(?<=^(?:import |.* from )')[a-z][\w/-]*(?='$)/gm, relative)]
}

/** Source text by path. */
export const modules = new Map([
  ...scriptsIn('spec', 'spec').map(withRelativeImports),
  ...scriptsIn('node_modules/predecorate/dist/esm', 'predecorate'),
  ...Object.entries(VENDORED).map(vendored),
])

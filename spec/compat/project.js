// A project outside the checkout, with the packed package installed in it.

import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { exec, root } from '../support/process.js'

const scratch = mkdtempSync(join(tmpdir(), 'predecorate-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

export const inScratch = (...path) => join(scratch, ...path)
export const tool = (path) => join(root, 'spec/compat/node_modules', path)
export const read = (path) => readFileSync(path, 'utf8')

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
  return path
}

exec('npm', ['pack', '--ignore-scripts', '--pack-destination', scratch])
export const tarball = inScratch(readdirSync(scratch)[0])

/** An empty project into which `npm install` has put the package. */
export function projectWith(name, source) {
  const cwd = dirname(write(inScratch(name, 'package.json'), '{ "type": "module" }'))
  exec('npm', ['install', source], { cwd })
  return cwd
}

/** This one also has the specs, and links to the packages that they use. */
export const project = projectWith('specs', tarball)
for (const name of readdirSync(join(root, 'node_modules')).filter(
  (entry) => !entry.startsWith('.'),
)) {
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name))
}
cpSync(join(root, 'spec'), join(project, 'spec'), {
  recursive: true,
  filter: (path) => !path.endsWith('node_modules') && !path.endsWith('package.json'),
})

export const specsNamed = (pattern) =>
  readdirSync(join(project, 'spec'), { recursive: true }).filter((path) => pattern.test(path))

/** Runs mocha in the project, and returns the number of specs that passed. Any failure throws. */
export function mocha(node, ...args) {
  const output = exec(
    node,
    [
      'node_modules/mocha/bin/mocha.js',
      '--no-config',
      '--timeout=60000',
      '--reporter=dot',
      ...args,
    ],
    { cwd: project },
  )
  return Number(/(\d+) passing/.exec(output)[1])
}

/** A runtime that is missing is skipped on a user's machine, and fails in CI. */
export function need(test, name, path) {
  if (path && existsSync(path)) return path
  if (process.env.CI) throw new Error(`${name} is not installed`)
  return test.skip()
}

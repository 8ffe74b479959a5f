// `npm run bench`. Words after `--` choose the rows whose names contain them, at the start of a
// word: `npm run bench -- typical growth`.

import { buildSync } from 'esbuild'
import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { root } from '../support/process.js'
import { cases } from './cases.js'
import { growth } from './growth.js'
import { socketRows } from './sockets.js'

const ROUNDS = Number(process.env.ROUNDS ?? 3)
const IMPORTS = [
  ['predecorate', '@feathersjs/hooks', 1],
  ['predecorate/http', 'hono', 0.5],
]
const BUNDLES = [
  ['predecorate', 'isThenable, DecorationError'],
  ['predecorate', 'predecoration, postdecoration'],
  ['predecorate/inject', 'inject, provider'],
  ['predecorate/http', 'endpoint'],
]
const words = process.argv.slice(2)
const unmatched = new Set(words)

function wanted(name) {
  const matching = words.filter((word) => ` ${name}`.includes(` ${word}`))
  for (const word of matching) unmatched.delete(word)
  return words.length === 0 || matching.length > 0
}

function inProcess(file, flags, args) {
  const script = fileURLToPath(new URL(file, import.meta.url))
  return JSON.parse(execFileSync(process.execPath, [...flags, script, ...args]))
}
const measure = (flags, ...args) => inProcess('measure.js', flags, args)
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`)

function heading(...cells) {
  console.log()
  row(...cells)
  row(...cells.map(() => '---'))
}

function comparison(name, ours, other, theirs, target) {
  const verdict = target ? `${target}${ours / theirs > target ? ', missed' : ''}` : ''
  row(name, ours.toFixed(1), other, theirs.toFixed(1), (ours / theirs).toFixed(2), verdict)
}

/** The least time of each contender, over rounds in which they take turns. */
function race(name, contenders) {
  const times = Object.fromEntries(contenders.map((contender) => [contender, Infinity]))
  const checksums = new Set()
  for (let round = 0; round < ROUNDS; round++) {
    for (const contender of contenders) {
      const { time, checksum } = measure([], cases[name].measure ?? 'speed', name, contender)
      times[contender] = Math.min(times[contender], time)
      checksums.add(checksum)
    }
  }
  if (checksums.size !== 1)
    throw new Error(`${name}: the results differ: ${[...checksums].join(', ')}`)
  return times
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${ROUNDS} rounds`)

const calls = Object.entries(cases).filter(([name]) => wanted(name))
if (calls.length > 0) heading('case', 'ours, ns', 'against', 'theirs, ns', 'ratio', 'target')
for (const [name, { contenders, targets = {} }] of calls) {
  const { ours, ...others } = race(name, Object.keys(contenders))
  for (const [other, time] of Object.entries(others))
    comparison(name, ours, other, time, targets[other])
}

const requests = socketRows.filter(({ name }) => wanted(name))
if (requests.length > 0)
  heading('request', "ours, µs of the server's CPU", 'against', 'theirs, µs', 'ratio', 'target')
for (const { name, against, target, costs } of requests) {
  const [ours, theirs] = await costs(ROUNDS)
  comparison(name, ours, against, theirs, target)
}

if (wanted('importing')) {
  const loading = (name) => inProcess('importing.js', [], [name])
  heading('importing', 'ours, ms', 'against', 'theirs, ms', 'ratio', 'target')
  for (const [entry, other, target] of IMPORTS) {
    const rounds = Array.from({ length: ROUNDS * 5 }, () => [entry, other].map(loading))
    const [ours, theirs] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])))
    comparison(entry, ours, other, theirs, target)
  }
}

if (wanted('bundles')) {
  heading('bundles', 'KB, minified and gzipped')
  for (const [entry, names] of BUNDLES) {
    const stdin = { contents: `export { ${names} } from '${entry}'`, resolveDir: root }
    const options = { bundle: true, minify: true, format: 'esm', write: false }
    const [{ contents }] = buildSync({ stdin, ...options }).outputFiles
    row(names, (gzipSync(contents).length / 1024).toFixed(1))
  }
}

if (wanted('bytes')) {
  const [ours, byHand] = ['ours', 'hand-written'].map((contender) =>
    measure(['--expose-gc'], 'kept', contender),
  )
  heading('bytes kept per decorated function', 'hand-written', 'ratio')
  row(ours.toFixed(0), byHand.toFixed(0), (ours / byHand).toFixed(2))
}

if (wanted('streaming')) {
  heading('streaming', 'MB held for 100 MB', 'for 1 GB', 'for 1 GB without the library')
  for (const kind of ['an async generator', 'a web stream', 'a Node stream']) {
    const held = (args) => inProcess('streaming.js', ['--expose-gc'], [kind, ...args]) / 2 ** 20
    row(kind, ...[['100'], ['1024'], ['1024', 'bare']].map((args) => held(args).toFixed(1)))
  }
}

if (wanted('growth')) {
  const factors = ['1', '10', '100']
  const steps = ([small, medium, large]) =>
    `× ${(medium / small).toFixed(1)}, × ${(large / medium).toFixed(1)}`
  heading('growth', 'sizes', 'time', 'memory allocated')
  for (const [name, [size]] of Object.entries(growth)) {
    const rounds = Array.from({ length: Math.ceil(ROUNDS / 3) }, () =>
      factors.map((factor) => measure([], 'time', name, factor)),
    )
    const times = factors.map((_, index) => Math.min(...rounds.map((round) => round[index])))
    const bytes = factors.map((factor) => measure(['--expose-gc'], 'allocated', name, factor))
    row(
      name,
      factors.map((factor) => (size * factor).toLocaleString('en')).join(' → '),
      steps(times),
      steps(bytes),
    )
  }
}

if (unmatched.size > 0) throw new Error(`no row matches ${[...unmatched].join(', ')}`)

// `npm run bench`. Words after `--` choose the rows: `npm run bench -- async growth`.

import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { cases } from './cases.js'
import { growth } from './growth.js'

const ROUNDS = Number(process.env.ROUNDS ?? 5)
const script = fileURLToPath(new URL('measure.js', import.meta.url))
const words = process.argv.slice(2)
const wanted = (name) => words.length === 0 || words.some((word) => name.includes(word))

const measure = (flags, ...args) =>
  JSON.parse(execFileSync(process.execPath, [...flags, script, ...args]))
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`)

function heading(...cells) {
  console.log()
  row(...cells)
  row(...cells.map(() => '---'))
}

/** The least time of each contender, over rounds in which they take turns. */
function race(name, contenders) {
  const times = Object.fromEntries(contenders.map((contender) => [contender, Infinity]))
  const checksums = new Set()
  for (let round = 0; round < ROUNDS; round++) {
    for (const contender of contenders) {
      const { time, checksum } = measure([], 'speed', name, contender)
      times[contender] = Math.min(times[contender], time)
      checksums.add(checksum)
    }
  }
  if (checksums.size !== 1)
    throw new Error(`${name}: the results differ: ${[...checksums].join(', ')}`)
  return times
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${ROUNDS} rounds`)

heading('case', 'ours, ns', 'against', 'theirs, ns', 'ratio', 'target')
for (const [name, { contenders, targets = {} }] of Object.entries(cases).filter(([key]) =>
  wanted(key),
)) {
  const { ours, ...others } = race(name, Object.keys(contenders))
  for (const [other, time] of Object.entries(others)) {
    const target =
      other in targets ? `${targets[other]}${ours / time > targets[other] ? ', missed' : ''}` : ''
    row(name, ours.toFixed(1), other, time.toFixed(1), (ours / time).toFixed(2), target)
  }
}

if (wanted('bytes')) {
  const [ours, byHand] = ['ours', 'hand-written'].map((contender) =>
    measure(['--expose-gc'], 'kept', contender),
  )
  heading('bytes kept per decorated function', 'hand-written', 'ratio')
  row(ours.toFixed(0), byHand.toFixed(0), (ours / byHand).toFixed(2))
}

if (wanted('growth')) {
  const factors = ['1', '10', '100']
  const steps = ([small, medium, large]) =>
    `× ${(medium / small).toFixed(1)}, × ${(large / medium).toFixed(1)}`
  heading('growth', 'sizes', 'time', 'memory allocated')
  for (const [name, [size]] of Object.entries(growth)) {
    const rounds = Array.from({ length: ROUNDS }, () =>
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

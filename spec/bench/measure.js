// Takes one measurement in a process of its own, and prints it as JSON.

import { cases, wrappers } from './cases.js'
import { growth } from './growth.js'

async function fastest(samples, job) {
  let best = Infinity
  let result
  for (let sample = 0; sample < samples; sample++) {
    const start = performance.now()
    result = await job()
    best = Math.min(best, performance.now() - start)
  }
  return [best * 1e6, result]
}

function heapUsed(collect) {
  if (collect) for (let pass = 0; pass < 3; pass++) globalThis.gc()
  const { heapUsed: heap, external } = process.memoryUsage()
  return heap + external
}

const measures = {
  async speed(name, contender) {
    const { calls, contenders } = cases[name]
    const loop = contenders[contender]()
    const [time, checksum] = await fastest(100, () => loop(calls))
    return { time: time / calls, checksum }
  },

  kept(contender) {
    const fns = Array.from({ length: 100_000 }, (_, n) => (a) => a + n)
    const before = heapUsed(true)
    const decorated = fns.map((fn) => wrappers[contender](fn))
    return (heapUsed(true) - before) / decorated.length
  },

  /** The young generation is large enough here that nothing is collected during one job. */
  async growth(name, factor) {
    const [size, prepare] = growth[name]
    const job = prepare(size * Number(factor))
    const [time] = await fastest(30, job)
    const allocations = Array.from({ length: 3 }, () => {
      const before = heapUsed(true)
      job()
      return heapUsed(false) - before
    })
    return { time, bytes: Math.min(...allocations) }
  },
}

const [measure, ...args] = process.argv.slice(2)
console.log(JSON.stringify(await measures[measure](...args)))

// Takes one measurement in a process of its own, and prints it as JSON.

import { GCProfiler } from 'node:v8'
import { cases, wrappers } from './cases.js'
import { growth } from './growth.js'

/** The least time of a job, which is run for so many milliseconds and at least five times. */
async function fastest(budget, job) {
  const end = performance.now() + budget
  let best = Infinity
  let result
  for (let sample = 0; sample < 5 || performance.now() < end; sample++) {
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

function jobOf(name, factor) {
  const [size, prepare] = growth[name]
  return prepare(size * Number(factor))
}

const measures = {
  async speed(name, contender) {
    const { calls, contenders, warmUp = 400, budget = 300 } = cases[name]
    const loop = await contenders[contender]()
    // Every function is compiled in the background, which takes longer on a busy machine.
    for (const end = performance.now() + warmUp; performance.now() < end;) await loop(calls)
    const [time, checksum] = await fastest(budget, () => loop(calls))
    return { time: time / calls, checksum }
  },

  /** The mean from the very first call, in a process that has run other hooks, as a program has. */
  async first(name, contender) {
    const { calls, contenders, beforehand } = cases[name]
    await beforehand[contender]()
    const loop = contenders[contender]()
    const start = performance.now()
    const checksum = await loop(calls)
    return { time: ((performance.now() - start) * 1e6) / calls, checksum }
  },

  kept(contender) {
    const fns = Array.from({ length: 100_000 }, (_, n) => (a) => a + n)
    const before = heapUsed(true)
    const decorated = fns.map((fn) => wrappers[contender](fn))
    return (heapUsed(true) - before) / decorated.length
  },

  async time(name, factor) {
    const [time] = await fastest(350, jobOf(name, factor))
    return time
  },

  /** What the heap has grown by, and what was collected from it meanwhile. */
  async allocated(name, factor) {
    const job = jobOf(name, factor)
    const once = async () => {
      const before = heapUsed(true)
      const profiler = new GCProfiler()
      profiler.start()
      await job()
      const grown = heapUsed(false) - before
      const used = ({ heapStatistics }) =>
        heapStatistics.usedHeapSize + heapStatistics.externalMemory
      return profiler
        .stop()
        .statistics.reduce((sum, gc) => sum + used(gc.beforeGC) - used(gc.afterGC), grown)
    }
    return Math.min(await once(), await once(), await once())
  },
}

const [measure, ...args] = process.argv.slice(2)
console.log(JSON.stringify(await measures[measure](...args)))

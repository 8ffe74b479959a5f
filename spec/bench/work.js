// The work that every contender does: 40 different functions under the same six hooks.

import { compileFunction } from 'node:vm'

const COUNT = 40

/** Each has its own source, as in a real program. Closures of one source would share their code. */
export function functionsOf(isAsync, parameters = 'a, b') {
  return Array.from({ length: COUNT }, (_, index) =>
    define(
      `${isAsync ? 'async ' : ''}function f${index}(${parameters}) { return (a * ${index + 2} + b) | 0 }`,
    ),
  )
}

export function define(source) {
  return compileFunction(`'use strict'; return ${source}`)()
}

/** Each loop makes `calls` calls, and returns a checksum of their results. */
export const loops = {
  all: (fns) => (calls) => {
    let sum = 0
    for (let i = 0; i < calls; i++) sum = (sum + fns[i % COUNT](i & 1023, 3)) | 0
    return sum
  },

  /** All 40 stay hot, and one is called from a site that sees no other. */
  one(fns) {
    loops.all(fns)(2_000_000)
    const fn = fns[7]
    return (calls) => {
      let sum = 0
      for (let i = 0; i < calls; i++) sum = (sum + fn(i & 1023, 3)) | 0
      return sum
    }
  },

  awaited: (fns) => async (calls) => {
    let sum = 0
    for (let i = 0; i < calls; i++) sum = (sum + (await fns[i % COUNT](i & 1023, 3))) | 0
    return sum
  },
}

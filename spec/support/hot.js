import { expect } from 'chai'
import { isEager, shared } from './eager.js'
import { evaluates } from './property.js'

/** Calls a function in one way until it is compiled for that, and returns it. */
export function heated(fn, ...args) {
  for (let count = 0; count < 1100; count++) fn(...args)
  return fn
}

/** Runs `action` with another number of calls before code is compiled. */
export function withColdCalls(calls, action) {
  const { coldCalls } = shared
  shared.coldCalls = calls
  try {
    return action()
  } finally {
    shared.coldCalls = coldCalls
  }
}

/** Whether the function that asks was called by generated code, with no link between. */
export function isCalledInLine() {
  return new Error().stack.split('\n')[3].includes('eval at')
}

/** A spec that a hot function returns what `isCalledInLine` returned, and that this is true. */
export function itRunsInLine(title, fn, ...args) {
  it(title, async function () {
    if (!evaluates || isEager) this.skip()
    expect([await fn(...args), await heated(fn, ...args)(...args)]).to.eql([false, true])
  })
}

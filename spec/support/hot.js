import { expect } from 'chai'
import { isEager, shared } from './eager.js'
import { evaluates } from './property.js'

/** Calls a function in one way until it is compiled for that, and gives it. */
export function heated(fn, ...args) {
  for (let count = 0; count < 1100; count++) fn(...args)
  return fn
}

/** Runs `decorate`, whose wrappers will be compiled after so many calls. */
export function withColdCalls(calls, decorate) {
  const { coldCalls } = shared
  shared.coldCalls = calls
  try {
    return decorate()
  } finally {
    shared.coldCalls = coldCalls
  }
}

/** Whether the function that asks was called by generated code, with no link between. */
export function isCalledInLine() {
  return new Error().stack.split('\n')[3].includes('eval at')
}

/** A spec that a hot function gives what `isCalledInLine` gave, and that this is true. */
export function itRunsInLine(title, fn, ...args) {
  it(title, async function () {
    if (!evaluates || isEager) this.skip()
    expect([await fn(...args), await heated(fn, ...args)(...args)]).to.eql([false, true])
  })
}

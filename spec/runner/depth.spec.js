import { expect } from 'chai'
import { codecoration, decoration, pipeline, postdecoration, predecoration } from 'predecorate'
import { inNewProcess } from '../support/process.js'

describe('a stack trace through a pre, a co, an around and a post layer', () => {
  const stack = pipeline(
    predecoration(() => {}),
    codecoration(function* (call) {
      return yield* call
    }),
    decoration((call) => call.proceed()),
    postdecoration((result, call) => result),
  )
  const { stackTraceLimit } = Error
  beforeEach(() => (Error.stackTraceLimit = 100))
  afterEach(() => (Error.stackTraceLimit = stackTraceLimit))

  const targets = { sync: () => new Error().stack, async: async () => new Error().stack }
  for (const [kind, target] of Object.entries(targets)) {
    it(`holds at most 12 of our frames, cold and hot: ${kind}`, async () => {
      const fn = stack(target)
      const counts = new Set()
      for (let call = 0; call < 4000; call++) {
        const frames = (await fn()).split('\n')
        counts.add(frames.filter((frame) => /\/dist\/|eval at/.test(frame)).length)
      }
      expect(Math.min(...counts)).to.be.above(3)
      expect(Math.max(...counts)).to.be.at.most(12)
    })
  }
})

/** How deep a function recurses before the stack is full, under each kind of wrapper. */
async function depths() {
  const {
    decoration: around,
    postdecoration: post,
    predecoration: pre,
  } = await import('predecorate')
  const decorators = {
    byHand: (fn) =>
      function (...args) {
        return fn.apply(this, args)
      },
    pre: pre(() => {}),
    post: post((result, call) => result),
    around: around((call) => call.proceed()),
  }
  return Object.fromEntries(
    Object.entries(decorators).map(([kind, decorate]) => {
      let deepest = 0
      const descend = decorate((depth) => descend((deepest = depth) + 1))
      try {
        descend(0)
      } catch (error) {
        if (!(error instanceof RangeError)) throw error
      }
      return [kind, deepest]
    }),
  )
}

describe('recursion under one layer', () => {
  // The optimizer works in the background, and would make the depths a matter of luck.
  const ways = { compiled: [], linked: ['--disallow-code-generation-from-strings'] }
  for (const [way, flags] of Object.entries(ways)) {
    it(`goes at least 30% as deep as under a hand-written wrapper: ${way}`, () => {
      const { byHand, ...ours } = inNewProcess(['--no-opt', '--no-maglev', ...flags], depths)
      for (const [kind, depth] of Object.entries(ours))
        expect(depth / byHand, kind).to.be.at.least(0.3)
    })
  }

  it('lets a memoized method count to 1,000', () => {
    const memoized = decoration(
      ({ args: [n], state: cache, proceed }) => cache.get(n) ?? cache.set(n, proceed()).get(n),
      { state: () => new Map() },
    )
    const fibonacci = {
      at: memoized(function (n) {
        return n < 2 ? BigInt(n) : this.at(n - 1) + this.at(n - 2)
      }),
    }
    expect(String(fibonacci.at(1000))).to.match(/^434665576869\d{197}$/)
  })
})

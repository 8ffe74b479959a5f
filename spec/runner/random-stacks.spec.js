import { expect } from 'chai'
import fc from 'fast-check'
import { pipeline } from 'predecorate'
import { itHolds } from '../support/property.js'
import { anyLayer, anyTarget, byHand, ours, targetOf } from './by-hand.js'

const anyCall = fc.record({
  args: fc.array(fc.constantFrom('x', 'y', 'z', 'fail'), { maxLength: 4 }),
  odd: fc.boolean(),
})

async function observe(fn, world, { args, odd }) {
  const seen = { log: [] }
  Object.assign(world, { log: seen.log, odd })
  try {
    const result = fn.apply('receiver', args)
    seen.promised = result instanceof Promise
    seen.value = await result
  } catch (error) {
    seen.error = error
  }
  return seen
}

function equalsByHand(prepare) {
  const stacks = [fc.array(anyLayer, { maxLength: 8 }), anyTarget, fc.boolean()]
  const calls = [anyCall, fc.array(anyCall, { minLength: 6, maxLength: 6 })]
  return fc.asyncProperty(...stacks, ...calls, async (layers, kind, piped, usual, others) => {
    const world = {}
    const target = targetOf(kind, world)
    const decorators = layers.map((layer, index) => ours(layer, `L${index}`, world))
    const actual = piped
      ? pipeline(...decorators)(target)
      : decorators.reduceRight((fn, d) => d(fn), target)
    const expected = layers.reduceRight(
      (fn, layer, index) => byHand(layer, `L${index}`, world, fn),
      target,
    )

    await prepare(() => observe(actual, world, usual))
    for (const call of [usual, { ...usual, odd: !usual.odd }, ...others]) {
      expect(await observe(actual, world, call)).to.eql(await observe(expected, world, call))
    }
  })
}

describe('a random stack', () => {
  itHolds(
    'equals the same wrappers nested by hand',
    equalsByHand(() => {}),
    2000,
  )

  // The warm-up is long enough for the stack, and then for what is inside its first around layer.
  itHolds(
    'still does when it is hot, and is then called in other ways',
    equalsByHand(async (callAsUsual) => {
      for (let count = 0; count < 2100; count++) await callAsUsual()
    }),
    150,
  )
})

/** Starts calls side by side, and returns all that happens in order, with each microtask marked. */
async function overlapping(fn, world, calls, odd) {
  const log = []
  Object.assign(world, { log, odd })
  let running = calls.length
  for (const [index, { args }] of calls.entries()) {
    const end = (how) => (value) => (log.push([index, how, value]), running--)
    try {
      Promise.resolve(fn.apply(`receiver ${index}`, args)).then(end('gave'), end('rejected'))
    } catch (error) {
      end('threw')(error)
    }
  }
  const isBusy = () => running > 0
  while (isBusy()) log.push(await Promise.resolve('microtask'))
  return log
}

describe('a random stack that is hot', () => {
  const stacks = [fc.array(anyLayer, { maxLength: 8 }), anyTarget, anyCall, anyCall]
  itHolds(
    'does all that a cold one does in the same order, across overlapping calls too',
    fc.asyncProperty(...stacks, async (layers, kind, usual, other) => {
      const world = {}
      const decorators = layers.map((layer, index) => ours(layer, `L${index}`, world))
      const [hot, cold] = [0, 1].map(() => pipeline(...decorators)(targetOf(kind, world)))
      for (let count = 0; count < 2100; count++) await observe(hot, world, usual)
      for (const odd of [usual.odd, !usual.odd]) {
        const calls = [usual, usual, other, usual]
        const expected = await overlapping(cold, world, calls, odd)
        expect(await overlapping(hot, world, calls, odd)).to.eql(expected)
      }
    }),
    150,
  )
})

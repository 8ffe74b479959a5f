// What is measured. A contender sets itself up, and returns a loop that makes a number of calls.

import {
  codecoration,
  createRegistry,
  decoration,
  errordecoration,
  postdecoration,
  predecoration,
} from 'predecorate'
import { inject } from 'predecorate/inject'
import { typicalCases } from './typical.js'
import { providerCases } from './providers.js'
import { binding } from './query.js'
import { six, stacks } from './stacks.js'
import { functionsOf, loops } from './work.js'

const stacksIn = (loop, isAsync, names) =>
  Object.fromEntries(names.map((name) => [name, () => loop(stacks[name](isAsync))]))

/** One decorator of ours against its hand-written twin, in the loop over 40. */
const twins = (ours, byHand, parameters) => ({
  ours: () => loops.all(functionsOf(false, parameters).map((fn) => ours(fn))),
  'hand-written': () => loops.all(functionsOf(false, parameters).map((fn) => byHand(fn))),
})

const plusOne =
  (fn) =>
  (...args) =>
    fn(...args) + 1

export const wrappers = {
  ours: postdecoration((result) => result + 1),
  'hand-written'(fn) {
    const wrapper = function (...args) {
      return fn.apply(this, args) + 1
    }
    Object.defineProperty(wrapper, 'name', { value: fn.name, configurable: true })
    Object.defineProperty(wrapper, 'length', { value: fn.length, configurable: true })
    return wrapper
  },
}

/** Each function is new, and its wrapper lives on for a while, as when a program starts. */
const decorating = (decorate) => () => (calls) => {
  const kept = Array.from({ length: 1024 })
  for (let i = 0; i < calls; i++) kept[i & 1023] = decorate((a, b) => a + b + i)
  return kept.reduce((sum, fn) => sum + fn(1, 2) + fn.length, 0)
}

const asMethods = (decorate) => () => {
  const owners = functionsOf().map((fn) => ({ method: decorate(fn) }))
  return (calls) => {
    let sum = 0
    for (let i = 0; i < calls; i++) sum = (sum + owners[i % 40].method(i & 1023, 3)) | 0
    return sum
  }
}

/** V8 finds `call` more slowly on any function whose `name` or `length` has been set. */
const throughCall = (decorate) => () => {
  const methods = functionsOf().map((fn) => decorate(fn))
  const owner = {}
  return (calls) => {
    let sum = 0
    for (let i = 0; i < calls; i++) sum = (sum + methods[i % 40].call(owner, i & 1023, 3)) | 0
    return sum
  }
}

const counting = postdecoration((result, call) => result + call.state.bonus, {
  state: () => ({ bonus: 1 }),
})

function countingByHand(fn) {
  const states = new WeakMap()
  return function (...args) {
    let state = states.get(this)
    if (!state) states.set(this, (state = { bonus: 1 }))
    return fn.apply(this, args) + state.bonus
  }
}

/** `targets` holds the most that our time may be, as a share of another contender's. */
export const cases = {
  ...typicalCases,
  'sync, loop over 40': {
    calls: 2e5,
    contenders: stacksIn(loops.all, false, [
      'ours',
      'inlined',
      'hand-written',
      'closures without hooks',
      'tapable',
    ]),
    targets: { 'hand-written': 0.33, tapable: 0.6 },
  },
  'sync, one call site': {
    calls: 1e6,
    contenders: stacksIn(loops.one, false, [
      'ours',
      'inlined',
      'hand-written',
      'closures without hooks',
      'tapable',
    ]),
    targets: { 'hand-written': 2 },
  },
  'async, loop over 40': {
    calls: 5e4,
    budget: 700,
    contenders: stacksIn(loops.awaited, true, [
      'ours',
      'inlined',
      'hand-written',
      'tapable',
      '@feathersjs/hooks',
      'koa-compose',
    ]),
    targets: { 'hand-written': 0.75, tapable: 1.25, '@feathersjs/hooks': 0.2 },
  },
  'sync, loop over 40, compile: false': {
    calls: 1e5,
    contenders: {
      ours: () => loops.all(stacks.plain(false)),
      ...stacksIn(loops.all, false, ['hand-written', 'closures from two factories']),
    },
    targets: { 'closures from two factories': 1.25 },
  },
  'acceptsGET, four typed parameters': {
    calls: 2e4,
    contenders: binding,
    targets: { 'hand-written': 1.25 },
  },
  'decorating with one layer': {
    calls: 2e4,
    contenders: {
      ours: decorating(wrappers.ours),
      'hand-written': decorating(wrappers['hand-written']),
    },
    targets: { 'hand-written': 5 },
  },

  'one around layer': {
    calls: 2e5,
    contenders: twins(
      decoration((call) => call.proceed() + 1),
      plusOne,
    ),
    targets: { 'hand-written': 5 },
  },
  'one error layer': {
    calls: 2e5,
    contenders: twins(
      errordecoration((error, call) => call.answer(0)),
      (fn) =>
        (...args) => {
          try {
            return fn(...args)
          } catch {
            return 0
          }
        },
    ),
    targets: { 'hand-written': 1.5 },
  },
  'one co layer': {
    calls: 5e4,
    contenders: twins(
      codecoration(function* (call) {
        return (yield* call) + 1
      }),
      plusOne,
    ),
    targets: { 'hand-written': 10 },
  },
  'an update by name': {
    calls: 1e5,
    contenders: twins(
      predecoration(() => ({ b: 5 })),
      (fn) =>
        (...args) =>
          fn(args[0], 5),
    ),
    targets: { 'hand-written': 2.5 },
  },
  'an update of a key': {
    calls: 1e5,
    contenders: twins(
      predecoration(() => ({ b: 5 })),
      (fn) => (a, n, given) => fn(a, n, { ...given, b: 5 }),
      'a, n, { b }',
    ),
  },
  'reading call.named': {
    calls: 1e5,
    contenders: twins(
      predecoration((call) => {
        if (call.named.b < 0) throw new RangeError('b')
      }),
      (fn) =>
        (...args) => {
          if (args[1] < 0) throw new RangeError('b')
          return fn(...args)
        },
    ),
    targets: { 'hand-written': 5 },
  },
  'inject, one key': {
    calls: 1e5,
    contenders: twins(
      inject({ b: () => 5 }),
      (fn) => (a, n, given) => fn(a, n, given?.b === undefined ? { ...given, b: 5 } : given),
      'a, n, { b }',
    ),
    targets: { 'hand-written': 1.5 },
  },
  ...providerCases,
  'a method with state': {
    calls: 2e5,
    contenders: { ours: asMethods(counting), 'hand-written': asMethods(countingByHand) },
    targets: { 'hand-written': 1.5 },
  },
  'the same through fn.call': {
    calls: 2e5,
    contenders: { ours: throughCall(counting), 'hand-written': throughCall(countingByHand) },
  },
  'registry.all, six entries': {
    calls: 2e5,
    contenders: {
      ours() {
        const { all } = createRegistry(Object.fromEntries(six.entries()))
        return loops.all(functionsOf().map((fn) => all(fn)))
      },
      ...stacksIn(loops.all, false, ['hand-written']),
    },
  },
}

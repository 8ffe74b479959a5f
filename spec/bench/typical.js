// A typical stack: a guard, an injected value, retry, timing and a mapped result, on 40 async
// methods. Each contender has five reusable decorators that do the same work.

import { hooks, middleware } from '@feathersjs/hooks'
import { codecoration, decoration, pipeline, predecoration } from 'predecorate'
import { inject } from 'predecorate/inject'
import { mapResult } from 'predecorate/results'
import { beforehand } from './beforehand.js'
import { define } from './work.js'

const db = { base: 7 }
const user = { admin: true }
const toView = (row) => row.total
const refuse = () => {
  throw new Error('not allowed')
}

// A counter replaces the clock, whose own cost would hide the difference.
let ticks = 0
const now = () => ticks++
const timings = { total: 0 }

const coHooks = [
  codecoration(function* (call) {
    for (let attempt = 1; ; attempt++) {
      try {
        return yield* call
      } catch (error) {
        if (attempt >= 3) throw error
      }
    }
  }),
  codecoration(function* (call) {
    const start = now()
    try {
      return yield* call
    } finally {
      timings.total += now() - start
    }
  }),
]

const aroundHooks = [
  decoration(async (call) => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await call.proceed()
      } catch (error) {
        if (attempt >= 3) throw error
      }
    }
  }),
  decoration(async (call) => {
    const start = now()
    try {
      return await call.proceed()
    } finally {
      timings.total += now() - start
    }
  }),
]

const stackWith = (retryAndTiming) =>
  pipeline(
    predecoration((call) => {
      if (!call.named.user.admin) refuse()
    }),
    inject({ db: () => db }),
    ...retryAndTiming,
    mapResult(toView),
  )

const wrappers = [
  (fn) =>
    async function (...args) {
      if (!args[0].admin) refuse()
      return fn.apply(this, args)
    },
  (fn) =>
    function (who, id, given) {
      return fn.call(this, who, id, given?.db === undefined ? { ...given, db } : given)
    },
  (fn) =>
    async function (...args) {
      for (let attempt = 1; ; attempt++) {
        try {
          return await fn.apply(this, args)
        } catch (error) {
          if (attempt >= 3) throw error
        }
      }
    },
  (fn) =>
    async function (...args) {
      const start = now()
      try {
        return await fn.apply(this, args)
      } finally {
        timings.total += now() - start
      }
    },
  (fn) =>
    async function (...args) {
      return toView(await fn.apply(this, args))
    },
]

// Its `next` runs once only, so a retry has to start the inner hooks again as a function of its own.
const outerHooks = [
  async (context, next) => {
    if (!context.arguments[0].admin) refuse()
    await next()
  },
  async (context, next) => {
    const given = context.arguments[2]
    if (given?.db === undefined) context.arguments[2] = { ...given, db }
    await next()
  },
]
const innerHooks = [
  async (context, next) => {
    const start = now()
    try {
      await next()
    } finally {
      timings.total += now() - start
    }
  },
  async (context, next) => {
    await next()
    context.result = toView(context.result)
  },
]
const retrying = wrappers[2]
const feathers = (fn) => hooks(retrying(hooks(fn, middleware(innerHooks))), middleware(outerHooks))

function loopOver(methods) {
  const service = { offset: 1 }
  return async (calls) => {
    let sum = 0
    for (let i = 0; i < calls; i++)
      sum = (sum + (await methods[i % 40].call(service, user, i & 1023))) | 0
    return sum
  }
}

const methodOf = (n) =>
  define(
    `async function m${n}(user, id, { db }) { return { total: id * ${n + 2} + db.base + this.offset } }`,
  )

const loopUnder = (decorate) => () =>
  loopOver(Array.from({ length: 40 }, (_, n) => decorate(methodOf(n))))

/** The frameworks are loaded only in the processes that measure them. */
const loopIn = (name) => async () =>
  loopOver(await (await import('./frameworks.js'))[name]({ db, now, refuse, timings, toView }))

const byHand = loopUnder((fn) => wrappers.reduceRight((inner, wrap) => wrap(inner), fn))

const contendersWith = (retryAndTiming) => ({
  ours: loopUnder(stackWith(retryAndTiming)),
  'hand-written': byHand,
  '@feathersjs/hooks': loopUnder(feathers),
})

const first = { measure: 'first', calls: 40 * 1e4, beforehand, targets: { 'hand-written': 2 } }
// These stacks are compiled after 20,000 calls of each function, and optimized after about 40,000.
const warm = { calls: 1e4, warmUp: 2500, budget: 1000 }
const later = { ...warm, targets: { 'hand-written': 1.75 } }
const [co, around] = [coHooks, aroundHooks].map(contendersWith)

export const typicalCases = {
  'typical stack, co hooks, first 10,000 calls': { ...first, contenders: co },
  'typical stack, co hooks, later': { ...later, contenders: co },
  'typical stack, around hooks, first 10,000 calls': { ...first, contenders: around },
  'typical stack, around hooks, later': { ...later, contenders: around },
  'the same stack in frameworks': {
    ...warm,
    contenders: {
      ours: co.ours,
      'hand-written': byHand,
      'NestJS interceptors': loopIn('nestMethods'),
      'oRPC middleware': loopIn('orpcMethods'),
    },
  },
}

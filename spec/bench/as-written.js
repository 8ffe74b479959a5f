// A stack as people write it: a guard, an injected value, retry, timing and a mapped result, on 40
// async methods. Each contender has five reusable decorators that do the same work.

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

// A counter stands in for the clock, whose own cost would hide the difference.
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

const loopUnder = (decorate) => () => {
  const service = { offset: 1 }
  const methods = Array.from({ length: 40 }, (_, n) =>
    decorate(
      define(
        `async function m${n}(user, id, { db }) { return { total: id * ${n + 2} + db.base + this.offset } }`,
      ),
    ),
  )
  return async (calls) => {
    let sum = 0
    for (let i = 0; i < calls; i++)
      sum = (sum + (await methods[i % 40].call(service, user, i & 1023))) | 0
    return sum
  }
}

const contendersWith = (retryAndTiming) => ({
  ours: loopUnder(stackWith(retryAndTiming)),
  'hand-written': loopUnder((fn) => wrappers.reduceRight((inner, wrap) => wrap(inner), fn)),
  '@feathersjs/hooks': loopUnder(feathers),
})

export const asWritten = { co: contendersWith(coHooks), around: contendersWith(aroundHooks) }

export const asWrittenCases = Object.fromEntries(
  Object.entries(asWritten).flatMap(([hooksAre, contenders]) => [
    [
      `typical stack, ${hooksAre} hooks, first 10,000 calls`,
      { measure: 'first', calls: 40 * 1e4, beforehand, contenders, targets: { 'hand-written': 2 } },
    ],
    [
      `typical stack, ${hooksAre} hooks, later`,
      { calls: 1e4, warmUp: 40 * 6e4, budget: 1000, contenders, targets: { 'hand-written': 1.75 } },
    ],
  ]),
)

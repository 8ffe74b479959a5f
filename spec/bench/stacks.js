// Three pre hooks that return new arguments, and three post hooks, in each contender's best form.

import { hooks, middleware } from '@feathersjs/hooks'
import compose from 'koa-compose'
import { configure, pipeline, postdecoration, predecoration } from 'predecorate'
import { SyncWaterfallHook } from 'tapable'
import { define, functionsOf } from './work.js'

const before = [
  (args) => [args[0] + 1, args[1]],
  (args) => [args[0], args[1] + 2],
  (args) => [args[1], args[0]],
]
const after = [(result) => result + 1, (result) => result ^ 5, (result) => result - 3]

export const six = [
  predecoration(({ args }) => [args[0] + 1, args[1]]),
  predecoration(({ args }) => [args[0], args[1] + 2]),
  predecoration(({ args }) => [args[1], args[0]]),
  ...after.map((hook) => postdecoration(hook)).reverse(),
]

// Six closures that run the same hooks. Each has a source of its own and none passes on `this`,
// which lets the engine inline every hook. Six from two factories cannot be, and are slower.
const [before0, before1, before2] = before
const [after0, after1, after2] = after
const preByHand = [
  (fn) =>
    (...args) =>
      fn(...before0(args)),
  (fn) =>
    (...args) =>
      fn(...before1(args)),
  (fn) =>
    (...args) =>
      fn(...before2(args)),
]
const postByHand = [
  (fn) =>
    (...args) =>
      after2(fn(...args)),
  (fn) =>
    (...args) =>
      after1(fn(...args)),
  (fn) =>
    (...args) =>
      after0(fn(...args)),
]
const asyncPostByHand = [
  (fn) =>
    (...args) =>
      fn(...args).then(after2),
  (fn) =>
    (...args) =>
      fn(...args).then(after1),
  (fn) =>
    (...args) =>
      fn(...args).then(after0),
]

/** No hooks at all: the logic is written into the closures, so no array of arguments is returned. */
const fused = [
  (fn) =>
    (...args) =>
      fn(args[0] + 1, args[1]),
  (fn) =>
    (...args) =>
      fn(args[0], args[1] + 2),
  (fn) =>
    (...args) =>
      fn(args[1], args[0]),
  (fn) =>
    (...args) =>
      fn(...args) - 3,
  (fn) =>
    (...args) =>
      fn(...args) ^ 5,
  (fn) =>
    (...args) =>
      fn(...args) + 1,
]

const nested = (decorators, isAsync) =>
  functionsOf(isAsync).map((fn) =>
    decorators.reduceRight((inner, decorator) => decorator(inner), fn),
  )

function waterfall(taps) {
  const hook = new SyncWaterfallHook(['value'])
  taps.forEach((tap, index) => hook.tap(`tap${index}`, tap))
  return hook
}

/** Middleware does its work on the way in and out, so three of them hold the six hooks. */
const onion = [
  async (context, next) => {
    context.arguments = before[0](context.arguments)
    await next()
    context.result = after[2](context.result)
  },
  async (context, next) => {
    context.arguments = before[1](context.arguments)
    await next()
    context.result = after[1](context.result)
  },
  async (context, next) => {
    context.arguments = before[2](context.arguments)
    await next()
    context.result = after[0](context.result)
  },
]

/** Each returns the 40 decorated functions. */
export const stacks = {
  ours: (isAsync) => functionsOf(isAsync).map((fn) => pipeline(...six)(fn)),

  plain(isAsync) {
    configure({ compile: false })
    return stacks.ours(isAsync)
  },

  inlined: (isAsync) =>
    functionsOf().map((_, index) =>
      define(
        `${isAsync ? 'async ' : ''}(a, b) => (((((b + 2) * ${index + 2} + a + 1) | 0) + 1) ^ 5) - 3`,
      ),
    ),

  'hand-written': (isAsync) =>
    nested([...preByHand, ...(isAsync ? asyncPostByHand : postByHand)], isAsync),

  'closures from two factories'() {
    const pre =
      (hook) =>
      (fn) =>
      (...args) =>
        fn(...hook(args))
    const post =
      (hook) =>
      (fn) =>
      (...args) =>
        hook(fn(...args))
    return nested([...before.map(pre), ...after.map(post).reverse()], false)
  },

  'closures without hooks': () => nested(fused, false),

  tapable(isAsync) {
    const [pre, post] = [waterfall(before), waterfall(after)]
    const finish = (result) => post.call(result)
    return functionsOf(isAsync).map((fn) =>
      isAsync
        ? (...args) => fn(...pre.call(args)).then(finish)
        : (...args) => post.call(fn(...pre.call(args))),
    )
  },

  '@feathersjs/hooks': () => functionsOf(true).map((fn) => hooks(fn, middleware(onion))),

  'koa-compose': () =>
    functionsOf(true).map((fn) => {
      const chain = compose([
        ...onion,
        async (context) => void (context.result = await fn(...context.arguments)),
      ])
      return (...args) => {
        const context = { arguments: args, result: undefined }
        return chain(context).then(() => context.result)
      }
    }),
}

// Random layers, each written twice: as one of our decorators, and as a wrapper by hand.

import fc from 'fast-check'
import {
  codecoration,
  decoration,
  deferred,
  errordecoration,
  postdecoration,
  predecoration,
} from 'predecorate'
import { inject } from 'predecorate/inject'
import { raise } from '../support/errors.js'

const ACTS = {
  pre: ['watch', 'replace', 'grow', 'shrink', 'mutate', 'name', 'keys', 'answer', 'throw'],
  inject: ['provide'],
  post: ['change', 'blind', 'blind', 'mutate', 'throw'],
  error: ['watch', 'answer', 'throw'],
  around: ['pass', 'change', 'repeat', 'answer', 'throw'],
  co: ['pass', 'repeat', 'catch'],
  deferred: ['pass', 'throw'],
}

const rarely = (value, otherwise) => fc.nat(4).map((draw) => (draw === 4 ? value : otherwise))

export const anyLayer = fc
  .constantFrom('pre', 'pre', 'pre', 'post', 'post', 'error', 'around', 'co', 'deferred', 'inject')
  .chain((kind) =>
    fc.record({
      kind: fc.constant(kind),
      act: fc.constantFrom(...ACTS[kind]),
      // An act takes place on every call or only on some, so that a hot stack can be surprised.
      always: fc.boolean(),
      waits: fc.oneof(
        { weight: 4, arbitrary: fc.constant('never') },
        fc.constantFrom('always', 'sometimes'),
      ),
      switched: rarely(true, false),
      awaits: rarely(false, true),
    }),
  )

export const anyTarget = fc.constantFrom('sync', 'async', 'promise', 'mixed')

const isThenable = (value) => typeof value?.then === 'function'
const after = (value, next) => (isThenable(value) ? value.then(next) : next(value))
const canHoldKeys = (args) => typeof args[2] !== 'string'
const shown = (value) => (isThenable(value) ? 'pending' : String(value))

/** `world` holds the log, and `odd`, which marks the calls on which rare things happen. */
export function targetOf(kind, world) {
  function body(self, args) {
    world.log.push(['fn', self, ...args])
    return args[0] === 'fail' ? raise('fn failed') : `fn(${JSON.stringify(args)})`
  }
  if (kind === 'async') {
    return async function (a, b, options) {
      return body(this, [...arguments])
    }
  }
  return function (a, b, options) {
    const later = kind === 'promise' || (kind === 'mixed' && world.odd)
    return later
      ? Promise.resolve().then(() => body(this, [...arguments]))
      : body(this, [...arguments])
  }
}

/** What a layer's hook does, in terms that suit both spellings. */
function scriptOf({ act, always, waits }, id, world) {
  return {
    does: (name) => act === name && (always || world.odd),
    note: (self, ...values) => void world.log.push([id, self, ...values.map(shown)]),
    timed: (work) =>
      waits === 'always' || (waits === 'sometimes' && world.odd)
        ? Promise.resolve().then(work)
        : work(),
  }
}

function aroundWork({ does, note, timed }, id, self, args, proceed) {
  return timed(() => {
    note(self, ...args)
    if (does('throw')) raise(id)
    if (does('answer')) return id
    if (does('repeat'))
      return after(proceed(args), (first) => after(proceed(args), (second) => first + second))
    return proceed(does('change') ? [...args, id] : args)
  })
}

/** The work of a post hook that has no `call` parameter, and for which none is created. */
function blindWork({ note, timed }, id, result) {
  note(undefined, result)
  return isThenable(result) ? result : timed(() => `${id}(${result})`)
}

function postWork({ does, note, timed }, id, self, args, result) {
  if (isThenable(result)) return (note(self, result), result)
  return timed(() => {
    note(self, result, ...args)
    if (does('mutate')) args.fill(id)
    return does('throw') ? raise(id) : `${id}(${result})`
  })
}

function deferredWork({ does, note }, id, fn) {
  return function (...args) {
    note(this, ...args)
    return does('throw') ? raise(id) : fn.apply(this, args)
  }
}

export function ours(layer, id, world) {
  const script = scriptOf(layer, id, world)
  const { does, note, timed } = script
  const config = { enabled: layer.switched ? () => !world.odd : true }
  const awaiting = { ...config, awaits: layer.awaits }
  const builders = {
    pre: () =>
      predecoration(
        (call, param) =>
          timed(() => {
            note(call.self, ...call.args)
            if (does('replace')) return call.args.map((arg) => arg + param)
            if (does('grow')) return [...call.args, id]
            if (does('shrink')) return call.args.slice(1)
            if (does('name')) return { b: id }
            if (does('keys')) return canHoldKeys(call.args) ? { [id]: 1, a: id, last: id } : {}
            if (does('mutate')) call.args.reverse()
            if (does('answer')) call.answer(id)
            return does('throw') ? raise(id) : undefined
          }),
        config,
      ),
    post: () =>
      postdecoration(
        layer.act === 'blind'
          ? (result) => blindWork(script, id, result)
          : (result, call, param) => postWork(script, param, call.self, call.args, result),
        awaiting,
      ),
    error: () =>
      errordecoration(
        (error, call) =>
          timed(() => {
            note(call.self, error, ...call.args)
            return does('throw') ? raise(id) : does('answer') ? call.answer(id) : 'ignored'
          }),
        awaiting,
      ),
    around: () =>
      decoration(
        (call, param) => aroundWork(script, param, call.self, call.args, call.proceed),
        config,
      ),
    co: () =>
      codecoration(function* (call) {
        yield timed(() => note(call.self, ...call.args))
        try {
          const first = yield* call
          if (!does('repeat')) return first
          call.args.push(id)
          return first + (yield* call)
        } catch (error) {
          return does('catch') ? `${id} caught ${error}` : raise(error)
        }
      }, config),
    deferred: () => deferred((fn, param) => deferredWork(script, param, fn), config),
  }
  if (layer.kind !== 'inject') return builders[layer.kind]()(id)
  const provide = (call) => (note(call.self, ...call.args), canHoldKeys(call.args) ? id : raise(id))
  return inject({ [id]: (call) => timed(() => provide(call)) })
}

function attempt(work, recover, awaits = true) {
  let result
  try {
    result = work()
  } catch (error) {
    return recover(error)
  }
  return awaits && isThenable(result) ? result.then(undefined, recover) : result
}

export function byHand(layer, id, world, fn) {
  const script = scriptOf(layer, id, world)
  const { does, note, timed } = script
  const bodies = {
    pre: (self, args) =>
      after(
        timed(() => {
          note(self, ...args)
          if (does('replace')) return args.map((arg) => arg + id)
          if (does('grow')) return [...args, id]
          if (does('shrink')) return args.slice(1)
          if (does('name')) return [args[0], id, ...args.slice(2)]
          if (does('keys') && canHoldKeys(args))
            return [id, args[1], { ...args[2], [id]: 1, last: id }, ...args.slice(3)]
          return does('throw') ? raise(id) : does('mutate') ? args.reverse() : args
        }),
        (next) => (does('answer') ? id : fn.apply(self, next)),
      ),
    post(self, args) {
      const work = (result) =>
        layer.act === 'blind'
          ? blindWork(script, id, result)
          : postWork(script, id, self, args, result)
      return layer.awaits ? after(fn.apply(self, args), work) : work(fn.apply(self, args))
    },
    error: (self, args) =>
      attempt(
        () => fn.apply(self, args),
        (error) =>
          timed(() => {
            note(self, error, ...args)
            return does('answer') ? id : raise(does('throw') ? id : error)
          }),
        layer.awaits,
      ),
    around: (self, args) => aroundWork(script, id, self, args, (next) => fn.apply(self, next)),
    co: (self, args) =>
      after(
        timed(() => note(self, ...args)),
        () =>
          attempt(
            () =>
              after(fn.apply(self, args), (first) =>
                does('repeat')
                  ? after(fn.call(self, ...args, id), (second) => first + second)
                  : first,
              ),
            (error) => (does('catch') ? `${id} caught ${error}` : raise(error)),
          ),
      ),
    inject: (self, args) =>
      after(
        timed(() => (note(self, ...args), canHoldKeys(args) ? id : raise(id))),
        (value) => fn.call(self, args[0], args[1], { ...args[2], [id]: value }, ...args.slice(3)),
      ),
    deferred: (self, args) => deferredWork(script, id, fn).apply(self, args),
  }
  const body = (self, args) =>
    layer.switched && layer.kind !== 'inject' && world.odd
      ? fn.apply(self, args)
      : bodies[layer.kind](self, args)
  if (fn.constructor.name === 'AsyncFunction') {
    return async function (...args) {
      return body(this, args)
    }
  }
  return function (...args) {
    return body(this, args)
  }
}

// The rest of a program: other hooks of every kind, on other functions. Once they have run, the
// engine can no longer take a library's shared code for that of one stack.

import { hooks, middleware } from '@feathersjs/hooks'
import {
  codecoration,
  decoration,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { inject } from 'predecorate/inject'
import { define } from './work.js'

const VARIANTS = 6

/** Each variant has hooks of its own source, and a function with names of its own. */
const ours = (n) =>
  pipeline(
    predecoration(define(`(call) => { if (call.named.a${n} < 0) throw new Error() }`)),
    predecoration(define(`({ args }) => [args[0] + ${n}]`)),
    inject({ [`key${n}`]: define(`() => ${n}`) }),
    errordecoration(define(`(error, call) => call.answer(${n})`)),
    decoration(define(`(call) => call.proceed() ?? ${n}`)),
    codecoration(define(`function* (call) { return (yield* call) + ${n} }`)),
    postdecoration(define(`(result, call) => result + call.args.length + ${n}`)),
  )

const byHand = (n) =>
  define(`(fn) => function (a) { return fn.call(this, a + ${n}, { key${n}: ${n} }) }`)

const feathers = (n) => (fn) =>
  hooks(
    byHand(n)(fn),
    middleware([define(`async (context, next) => { await next(); context.result += ${n} }`)]),
  )

const running = (decoratorFor) => async () => {
  for (let n = 0; n < VARIANTS; n++) {
    const fn = decoratorFor(n)(define(`${n % 2 ? 'async ' : ''}(a${n}, { key${n} }) => key${n}`))
    for (let call = 0; call < 500; call++) await fn(call)
  }
}

export const beforehand = {
  ours: running(ours),
  'hand-written': running(byHand),
  '@feathersjs/hooks': running(feathers),
}

// The compiler writes out what the plain runner would do for one stack, as code of that stack's
// own, so that the engine can inline each hook and drop the `call` objects. For a post hook over a
// pre hook, on a sync function that is called with one argument, it generates:
//
//   function posts(self, a, r) { return postHook(r, new Call(postLayer, self, a)) }
//   return function compiled(self, a) {
//     if (arguments.length !== 2) return otherwise.run(...arguments)
//     let r
//     const c = new Call(preLayer, self, a)
//     r = preHook(c) ?? c.args
//     if (c.answered || !isArray(r) || r.length !== 1) r = afterPreHook(c, r)
//     else { const b = r[0]; r = callFn(self, b) }
//     r = typeof r?.then === 'function'
//       ? whenSettled(r, posts.bind(null, self, a))
//       : posts(self, a, r)
//     return r
//   }
//
// Whatever is unusual goes back to the plain runner from that layer on. The real names are
// numbered: the source is fixed text and numbers only, and all else comes in as values. It is also
// kept short, since an engine inlines only so much code into one caller.

import type { AnyFunction } from '../values.js'
import { LayerCall } from './call.js'
import type { Layer, Stack, Way } from './layer.js'
import { afterPreHook, argumentsFrom, runLayer, withPostHook } from './plain.js'
import { shared } from './shared.js'

/** Further layers are compiled by themselves, since a very long function is not optimized. */
const MOST_LAYERS = 24
const MOST_ARGUMENTS = 12
const IS_THENABLE = "typeof r?.then === 'function'"

/**
 * Compiles a stack for calls with `count` arguments. `enter` gives a way to run any stack;
 * it serves the other calls, and the parts of this stack that are compiled by themselves.
 */
export function compile(
  top: Stack,
  count: number,
  enter: (stack: Stack) => Way,
): AnyFunction | undefined {
  const { async } = top.subject
  const values: unknown[] = []
  const helpers: string[] = []
  let serial = 0

  /** The name by which the generated code knows a value. */
  const nameOf = (value: unknown): string => `v${values.push(value) - 1}`
  const variables = (length: number): string[] =>
    Array.from({ length: Math.min(length, MOST_ARGUMENTS) }, () => `a${serial++}`)
  const invoke = (fn: unknown, ...args: string[]): string => `${nameOf(fn)}(${args.join()})`
  const invokeHook = (layer: Layer, ...args: string[]): string =>
    invoke(layer.hook, ...args, ...layer.params.map(nameOf))
  const newCall = (layer: Layer, args: string[]): string =>
    `new ${invoke(LayerCall, nameOf(layer), 'self', ...args)}`
  const withSelf = (args: string[]): string => ['self', ...args].join()

  const isInlinePost = (stack: Stack): stack is Layer & { kind: 'post' } =>
    stack.kind === 'post' && !stack.enabled && stack.awaits && stack.subject.async === async

  /** Statements that run a stack with these arguments, and leave the result in `r`. */
  function write(stack: Stack, args: string[], room: number): string {
    if (stack.kind === 'base') return `r = ${invoke(callerOf(stack.subject.fn), withSelf(args))};`
    if (room === 0 || stack.subject.async !== async)
      return `r = ${nameOf(enter(stack))}.run(${withSelf(args)});`
    if (stack.enabled || !stack.awaits) return writeOther(stack, args)
    if (stack.kind === 'deferred') return write(stack.made!, args, room - 1)
    if (stack.kind === 'pre') return writePre(stack, args, room)
    return stack.kind === 'post' ? writePosts(stack, args, room) : writeOther(stack, args)
  }

  function writePre(layer: Layer, args: string[], room: number): string {
    const call = `c${serial++}`
    const next = variables(layer.count)
    const unpacked = next.map((name, index) => `const ${name} = r[${index}];`).join('')
    const returned = `${invokeHook(layer, call)} ?? ${call}.args`
    return (
      `const ${call} = ${newCall(layer, args)};` +
      `r = ${layer.places ? invoke(argumentsFrom, call, returned) : returned};` +
      `if (${call}.answered || !${invoke(Array.isArray, 'r')} || r.length !== ${next.length}) ` +
      `r = ${invoke(afterPreHook, call, 'r')};` +
      `else { ${unpacked}${write(layer.inner, next, room - 1)} }`
    )
  }

  /** Neighbouring post hooks share one `then`. */
  function writePosts(outermost: Layer, args: string[], room: number): string {
    const layers: Layer[] = []
    let inner: Stack = outermost
    for (; layers.length < room && isInlinePost(inner); inner = inner.inner) layers.unshift(inner)

    const hooks = layers.map((layer, index) => {
      const call = newCall(layer, args)
      const now = layer.takesCall ? invokeHook(layer, 'r', call) : invoke(layer.hook, 'r')
      const later = layer.takesCall
        ? invoke(withPostHook, call, 'r')
        : invoke(whenSettled, 'r', nameOf(layer.hook))
      return index === 0 ? `r = ${now};` : `r = ${IS_THENABLE} ? ${later} : ${now};`
    })
    // The hooks get a function of their own: a closure would have to be made anew on each call.
    const posts = `posts${serial++}`
    const needed = layers.some((layer) => layer.takesCall) ? `${withSelf(args)},` : ''
    helpers.push(`function ${posts}(${needed} r) { ${hooks.join('')} return r }`)
    const later = invoke(whenSettled, 'r', needed ? `${posts}.bind(null, ${needed})` : posts)
    const result = async ? later : `${IS_THENABLE} ? ${later} : ${posts}(${needed} r)`
    return `${write(inner, args, room - layers.length)}r = ${result};`
  }

  /** The plain runner takes this layer, and comes back to compiled code for what is inside. */
  function writeOther(layer: Layer, args: string[]): string {
    const { inner } = layer
    const inside = inner.kind === 'base' ? undefined : enter(inner)
    return `r = ${newCall(layer, args)}; r.inside = ${nameOf(inside)}; r = ${invoke(runLayer, 'r')};`
  }

  const args = variables(count)
  const body = write(top, args, MOST_LAYERS)
  const promise = isInlinePost(top) ? 'r' : 'Promise.resolve(r)'
  const guarded = `try { ${body} return ${promise} } catch (error) { return Promise.reject(error) }`
  const source =
    `'use strict'; ${helpers.join('')} return function compiled(${withSelf(args)}) { ` +
    `if (arguments.length !== ${args.length + 1}) return ${nameOf(enter(top))}.run(...arguments);` +
    `let r; ${async ? guarded : `${body} return r`} }`
  const names = values.map((_, index) => `v${index}`)
  return evaluate(names, source)?.(...values)
}

/** `fn.call`, even where the function has a `call` of its own. The engine sees through it. */
function callerOf(fn: AnyFunction): AnyFunction {
  return Function.prototype.call.bind(fn)
}

function whenSettled(result: any, next: AnyFunction): Promise<unknown> {
  // The test costs less than the call that it saves.
  return (result?.constructor === Promise ? result : Promise.resolve(result)).then(next)
}

function evaluate(parameters: string[], source: string): AnyFunction | undefined {
  try {
    // The engine shares what it learns between equal sources, so each gets a serial number.
    // oxlint-disable-next-line typescript/no-implied-eval
    return new Function(...parameters, `${source} // ${shared.compiled++}`) as AnyFunction
  } catch {
    // Code generation is forbidden here, and another attempt would only be reported again.
    shared.compile = false
    return undefined
  }
}

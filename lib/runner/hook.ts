// Calling a step's hook, which gets the step's params after the arguments of its kind.

import type { AnyFunction } from '../values.js'
import type { Step } from './layer.js'
import type { Source } from './source.js'

/** The hook with its params filled in, for a kind that passes it one argument. */
export function hookOf({ hook, params }: Step): AnyFunction {
  return params.length === 0 ? hook : (first) => hook(first, ...params)
}

/** An expression that calls the hook. */
export function emitHook(source: Source, { hook, params }: Step, ...first: string[]): string {
  return source.call(hook, ...first, ...params.map((param) => source.value(param)))
}

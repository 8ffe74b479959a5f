// Calling a step's hook, which gets the step's params after what its kind gives it.

import type { AnyFunction } from '../values.js'
import type { Step } from './layer.js'
import type { Source } from './source.js'

/** The hook with its params filled in, for a kind that gives it one value. */
export function hookOf({ hook, params }: Step): AnyFunction {
  return params.length === 0 ? hook : (given) => hook(given, ...params)
}

/** An expression that calls the hook. */
export function writeHook(source: Source, { hook, params }: Step, ...given: string[]): string {
  return source.call(hook, ...given, ...params.map((param) => source.value(param)))
}

// The two forms of a decorator: one that has its params, and one that may still be given them.

import { DecorationError } from '../errors.js'
import type { Step } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { decorate, toSelector } from '../targets/classes.js'
import { applyDraft, isDraftCall } from '../targets/draft.js'
import { applyLegacy, isLegacyCall } from '../targets/legacy.js'
import { applyStandard, isStandardCall } from '../targets/standard.js'
import type { AnyFunction } from '../values.js'
import { readMethodOptions } from './config.js'

/** What one of our decorators stands for. */
export interface Definition {
  readonly name: string
  /** Its steps when it is used as it is. */
  readonly steps: () => readonly Step[]
  /** Its steps for some params, unless it has its params already. */
  readonly stepsWith?: ((params: readonly unknown[]) => readonly Step[]) | undefined
  /** Whether even a lone function is a param, and not the target. */
  readonly needsParams?: boolean
}

export function definitionOf(decorator: object): Definition | undefined {
  return shared.decorators.get(decorator) as Definition | undefined
}

/** The decorator that applies these steps. */
export function applied(name: string, steps: readonly Step[]): AnyFunction {
  return createDecorator({ name, steps: () => steps })
}

/** `array.map(decorator)` adds an index and the array, which are no params. */
function isFromMap([item, index, array]: readonly unknown[]): boolean {
  return Array.isArray(array) && typeof index === 'number' && array[index] === item
}

export function createDecorator(definition: Definition): AnyFunction {
  const { name, steps, stepsWith, needsParams } = definition
  const withParams = stepsWith && ((...params: unknown[]) => applied(name, stepsWith(params)))

  const decorator = (...args: unknown[]): unknown => {
    const protocol = protocolOf(args)
    if (protocol) return protocol(steps(), name, ...args)
    const [target] = args
    const isTarget = typeof target === 'function'
    if (withParams && (needsParams || !isTarget || (args.length > 1 && !isFromMap(args))))
      return withParams(...args)
    if (isTarget) return decorate(steps(), name, target as AnyFunction)
    throw new DecorationError('BAD_TARGET', `${name}: the target must be a function or a class`, {
      got: target,
    })
  }

  decorator.methods = (selector: unknown, options: unknown = {}): AnyFunction => {
    const methods = toSelector(selector, name)
    const { inherited } = readMethodOptions(options, name)
    return mapSteps(definition, (step) => ({ ...step, methods, inherited }))
  }
  if (withParams) decorator.with = withParams
  shared.decorators.set(decorator, definition)
  return Object.defineProperty(decorator, 'name', { value: name })
}

type Protocol = (steps: readonly Step[], who: string, ...args: any[]) => unknown

/** How to apply a decorator, if these are the arguments with which a compiler calls one. */
export function protocolOf(args: readonly unknown[]): Protocol | undefined {
  if (isStandardCall(args)) return applyStandard
  if (isLegacyCall(args)) return applyLegacy
  return isDraftCall(args) ? applyDraft : undefined
}

/** The decorator of a definition, with a change to each of its steps. */
export function mapSteps(definition: Definition, change: (step: Step) => Step): AnyFunction {
  const { steps, stepsWith } = definition
  return createDecorator({
    ...definition,
    steps: () => steps().map(change),
    stepsWith: stepsWith && ((params) => stepsWith(params).map(change)),
  })
}

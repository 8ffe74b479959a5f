// The standard (TC39) protocol: a decorator is called with `(value, context)`.

import type { Step } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'
import { decorateAccessor, type Accessor } from './accessors.js'
import { decorate } from './classes.js'
import { memberDecorator, type Decorate } from './steps.js'

export function isStandardCall(args: readonly unknown[]): args is [unknown, DecoratorContext] {
  const context = args[1] as Partial<ClassFieldDecoratorContext> | undefined
  return (
    args.length === 2 &&
    typeof context?.kind === 'string' &&
    typeof (context.addInitializer ?? context.access?.get) === 'function'
  )
}

export function applyStandard(
  steps: readonly Step[],
  who: string,
  value: unknown,
  context: DecoratorContext,
): unknown {
  if (context.kind === 'class') return decorate(steps, value as AnyFunction)

  const decorated = memberDecorator(steps, who, context.name)
  if (context.kind === 'field') return fieldInitializer(context, decorated)
  return context.kind === 'accessor'
    ? decorateAccessor(value as Accessor, context, decorated, who)
    : decorated(value)
}

/** By a class's metadata object and a field's name: its decorators, instance and static apart. */
const fields = new WeakMap<object, Record<PropertyKey, Decorate[][]>>()

/**
 * The initializers that stacked decorators return run outermost first, which would turn the stack
 * inside out. So the innermost decorator applies them all, where the metadata object shows which
 * belong together. Without it, the work is left to `addInitializer`, whose functions run innermost
 * first. That alone would not do: swc runs them before a static field is set.
 */
function fieldInitializer(context: ClassFieldDecoratorContext, decorated: Decorate): unknown {
  const { access, metadata, name } = context
  if (!metadata) {
    // An early draft of the protocol has neither, and runs the initializers innermost first.
    if (!context.addInitializer) return decorated
    return context.addInitializer(function () {
      access.set(this, decorated(access.get(this)))
    })
  }

  if (!fields.has(metadata)) fields.set(metadata, Object.create(null))
  const stack = (fields.get(metadata)![name] ??= [[], []])[+context.static]!
  return stack.push(decorated) > 1
    ? undefined
    : (value: unknown) => stack.reduce((fn, next) => next(fn), value)
}

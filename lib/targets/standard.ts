// Standard (TC39) decorators: a decorator is called with `(value, context)`.

import type { Step } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'
import { decorateAccessor, type Accessor } from './accessors.js'
import { decorate } from './classes.js'
import { memberDecorator, nameOfKey, type Decorate } from './members.js'
import type { Member } from './types.js'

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
  const { kind, name } = context
  if (kind === 'class') return decorate(steps, who, value as AnyFunction)

  const member: Member = { name: nameOfKey(name), kind: kind === 'accessor' ? 'field' : kind }
  const decorated = memberDecorator(steps, who, member)
  if (kind === 'field') return fieldInitializer(context, decorated)
  if (kind === 'accessor') return decorateAccessor(value as Accessor, context, decorated, who)

  const wrapper = decorated(value)
  member.binding?.addInitializer(context as ClassMethodDecoratorContext)
  return wrapper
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
  let stack = [decorated]
  function initialize(this: object, value: unknown): unknown {
    return stack.reduce((fn, next) => next(fn, this), value)
  }

  if (!metadata) {
    // An early draft of the standard has neither, and runs the initializers innermost first.
    if (!context.addInitializer) return initialize
    return context.addInitializer(function () {
      access.set(this, decorated(access.get(this), this as object))
    })
  }

  if (!fields.has(metadata)) fields.set(metadata, Object.create(null))
  stack = (fields.get(metadata)![name] ??= [[], []])[+context.static]!
  return stack.push(decorated) > 1 ? undefined : initialize
}

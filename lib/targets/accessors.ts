// An `accessor` under standard decorators.

import { DecorationError, layerLabel } from '../errors.js'
import type { AnyFunction } from '../values.js'
import { nameOfKey, type Decorate } from './members.js'

export type Accessor = ClassAccessorDecoratorTarget<object, unknown>

/**
 * Wrapping on the way out keeps the stack's order, and covers a function that is assigned later.
 */
export function decorateAccessor(
  inner: Accessor,
  context: ClassAccessorDecoratorContext,
  decorated: Decorate,
  who: string,
): ClassAccessorDecoratorResult<object, unknown> {
  /** By receiver: what it held when it was last read, and the wrapper of that. */
  const reads = new WeakMap<object, [held: unknown, wrapper: unknown]>()
  /** A wrapper that was read may be put back, and must not be wrapped again. */
  const originals = new WeakMap<object, unknown>()
  const bare = (value: unknown): unknown => originals.get(value as object) ?? value

  // mobx's `@observable` keeps the value itself, and never asks the accessors below it.
  context.addInitializer?.(function (this: any) {
    try {
      context.access.get(this)
    } catch {
      // Some compilers run this before the accessor has its value.
      return
    }
    if (reads.has(this)) return
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel(who, nameOfKey(context.name))}: the decorator above skips it; swap the two`,
    )
  })

  return {
    init(value) {
      const isEmpty = value === undefined || value === null
      return isEmpty || typeof value === 'function' ? bare(value) : decorated(value)
    },
    get() {
      const held = inner.get.call(this)
      let read = reads.get(this)
      if (!read || read[0] !== held) {
        read = [held, held === undefined || held === null ? held : decorated(held, this)]
        reads.set(this, read)
        if (held) originals.set(read[1] as AnyFunction, held)
      }
      return read[1]
    },
    set(value) {
      inner.set.call(this, bare(value))
    },
  }
}

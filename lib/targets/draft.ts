// The 2018 draft of decorators, which Next.js emits by default: a decorator is called with one
// element, and returns it changed.

import type { Step } from '../runner/layer.js'
import { tagOf, type AnyFunction } from '../values.js'
import { decorate } from './classes.js'
import { decorateParts, memberDecorator, nameOfKey } from './members.js'

interface Element {
  kind: 'class' | 'method' | 'field'
  key: PropertyKey
  descriptor: PropertyDescriptor
  initializer?: () => unknown
}

export function isDraftCall(args: readonly unknown[]): args is [Element] {
  return args.length === 1 && tagOf(args[0]) === 'Descriptor'
}

export function applyDraft(steps: readonly Step[], who: string, element: Element): object {
  const { kind, key, descriptor, initializer } = element
  if (kind === 'class')
    return { kind, finisher: (target: AnyFunction) => decorate(steps, who, target) }

  if (kind === 'field') {
    const decorated = memberDecorator(steps, who, { name: nameOfKey(key), kind })
    element.initializer = function () {
      return decorated(initializer?.call(this), this)
    }
  }
  const parts = decorateParts(steps, who, key, descriptor)
  // Babel copies only the enumerable keys of a descriptor.
  element.descriptor = { ...descriptor, ...parts }
  return element
}

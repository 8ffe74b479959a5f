// The 2018 draft of decorators, which Next.js emits by default: a decorator is called with one
// element, and gives it back changed.

import type { Step } from '../runner/layer.js'
import { tagOf, type AnyFunction } from '../values.js'
import { decorate } from './classes.js'
import { decorateParts, memberDecorator } from './steps.js'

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
  if (kind === 'class') return { kind, finisher: (target: AnyFunction) => decorate(steps, target) }

  const decorated = memberDecorator(steps, who, key)
  if (kind === 'field') {
    element.initializer = function () {
      return decorated(initializer?.call(this))
    }
  }
  Object.assign(descriptor, decorateParts(descriptor, decorated))
  return element
}

// From a function to its stack, and what a stack tells of itself.

import { withSuppliers } from '../signature/supplied.js'
import { nameOf, tagOf, type AnyFunction } from '../values.js'
import type { Base, Layer, Named, Stack, Subject } from './layer.js'
import { ParameterList } from './parameters.js'
import { shared } from './shared.js'
import { joinVersions, type Origin } from './versions.js'

const originOf = /* @__PURE__ */ joinVersions((wrapper) => {
  const stack = shared.stacks.get(wrapper)
  return stack && originIn(stack)
})

/** The layers behind one of our wrappers. Any other function is a stack of none. */
export function stackOf(fn: AnyFunction): Stack {
  return shared.stacks.get(fn) ?? baseOf(fn, originOf(fn))
}

/** The stack of a function that has no layers of ours, though it may wrap another function. */
export function baseOf(fn: AnyFunction, origin: Origin | undefined): Base {
  const original = origin?.fn ?? fn
  const parameters = new ParameterList(original, origin?.signature)
  return { fn, subject: { fn: original, name: nameOf(fn), tag: tagOf(fn), parameters } }
}

/** The subject for one more layer. A member's name takes the place of its function's. */
export function subjectOn({ subject }: Stack, member?: Named): Subject {
  return member ? { ...subject, name: member.name } : subject
}

/**
 * Every layer of a stack, outermost first, with those that other layers have put in their place.
 */
export function layersIn(stack: Stack, end?: Stack, found: Layer[] = []): Layer[] {
  for (let layer = stack; layer.step && layer !== end; layer = layer.inner) {
    found.push(layer)
    const expanded = layer.step.kind.expand?.(layer)
    if (expanded) layersIn(expanded, layer.inner, found)
  }
  return found
}

/** What is behind a stack. */
export function originIn(stack: Stack): Origin {
  const { fn, parameters } = stack.subject
  const steps = layersIn(stack).map(({ step }) => step)
  return { fn, signature: withSuppliers(parameters.signature, steps) }
}

// No two layers of a stack may supply the same name.

import { DecorationError, layerLabel } from '../errors.js'
import type { Layer } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'

/** Returns the layer to use, or throws if one below it supplies one of its names. */
export function asSoleSupplier(layer: Layer): Layer {
  if (layer.step.supplies.length === 0) return layer
  assertSoleSupplier(layer)
  for (const { step } of layersIn(layer.inner))
    if (step.kind.withSupplierAbove) return step.kind.withSupplierAbove(layer)
  return layer
}

export function assertSoleSupplier(layer: Layer): void {
  const { step, inner, subject } = layer
  for (const { step: other } of layersIn(inner)) {
    if (step.supplier && step.supplier === other.supplier) continue
    const name = other.supplies.find((supplied) => step.supplies.includes(supplied))
    if (name === undefined) continue
    throw new DecorationError(
      'SECOND_SUPPLIER',
      `${layerLabel(step.name, subject.name)}: "${name}" is already supplied by ${other.name}; supply it once, or swap the two`,
    )
  }
  step.kind.checkInner?.(layer)
}

// No two layers of a stack may supply the same name.

import { DecorationError, layerLabel } from '../errors.js'
import { createLayer, type Layer, type LayerKind } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'

/** Asks again on each call, for the layer just inside it. */
const SUPPLIER_CHECK: LayerKind = {
  name: undefined,
  link: (layer, next) =>
    function (...args) {
      refuseSecondSupplier(layer.inner as Layer)
      return Reflect.apply(next, this, args)
    },
}

/** Gives a new layer back, unless one beneath it supplies one of its names. */
export function asSoleSupplier(layer: Layer): Layer {
  const { step, inner, subject } = layer
  if (step.supplies.length === 0) return layer
  refuseSecondSupplier(layer)
  // A registry beneath may gain a supplier at any time.
  if (!layersIn(inner).some((other) => other.step.kind.changes)) return layer
  return createLayer(
    { ...step, kind: SUPPLIER_CHECK, supplies: [], enabled: undefined },
    layer,
    subject,
  )
}

function refuseSecondSupplier({ step, inner, subject }: Layer): void {
  for (const { step: other } of layersIn(inner)) {
    const name = other.supplies.find((supplied) => step.supplies.includes(supplied))
    if (name === undefined) continue
    throw new DecorationError(
      'SECOND_SUPPLIER',
      `${layerLabel(step.name, subject.name)}: "${name}" is already supplied by ${other.name}; supply it once, or swap the two`,
    )
  }
}

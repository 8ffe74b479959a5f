import { DecorationError, layerLabel } from '../errors.js'
import { createLayer, type Extras, type Layer, type Stack } from '../runner/layer.js'
import type { Use } from '../runner/use.js'
import { stackOf } from '../runner/subject.js'
import { layersIn } from '../runner/walk.js'
import type { AnyFunction } from '../values.js'
import { subjectAt, type Site } from './step.js'
import { wrap } from './wrapper.js'

/** Decorates a function. The new wrapper runs the target's layers itself, and never calls it. */
export function addLayer(use: Use, target: AnyFunction, site: Site): AnyFunction {
  const inner = stackOf(target)
  const subject = subjectAt(inner, site)
  return wrap(layerOn(inner, use, { subject, states: site.states }), target)
}

/** Makes a layer, unless one beneath it already supplies one of its names. */
export function layerOn(inner: Stack, use: Use, extras: Extras): Layer {
  if (use.supplies.length === 0) return createLayer(use, inner, extras)

  const { name } = extras.subject
  const beneath = layersIn(inner)
  refuseSecondSupplier(use, beneath, name)
  if (!beneath.some((layer) => layer.live)) return createLayer(use, inner, extras)

  // A registry beneath may gain a supplier at any time, so the question is asked on each call.
  const enabled = (): unknown => {
    refuseSecondSupplier(use, layersIn(inner), name)
    return !use.enabled || use.enabled()
  }
  return createLayer({ ...use, enabled }, inner, extras)
}

function refuseSecondSupplier(use: Use, beneath: Layer[], target: string): void {
  for (const other of beneath) {
    const name = other.supplies.find((supplied) => use.supplies.includes(supplied))
    if (name === undefined) continue
    throw new DecorationError(
      'SECOND_SUPPLIER',
      `${layerLabel(use.name, target)}: "${name}" is already supplied by ${other.name}; supply it once, or swap the two`,
    )
  }
}

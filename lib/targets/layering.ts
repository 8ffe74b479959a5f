import { DecorationError, where } from '../errors.js'
import { createLayer, type Extras, type Layer, type Stack, type Use } from '../runner/layer.js'
import { stackOf, subjectNamed } from '../runner/subject.js'
import { layersIn } from '../runner/walk.js'
import type { AnyFunction } from '../values.js'
import type { Site } from './step.js'
import { wrap } from './wrapper.js'

/** Decorates a function. The new wrapper runs the target's layers itself, and never calls it. */
export function addLayer(use: Use, target: AnyFunction, site: Site): AnyFunction {
  const inner = stackOf(target)
  const subject = subjectNamed(inner.subject, site.name)
  return wrap(layerOn(inner, use, { subject, states: site.states }), target)
}

/** Makes a layer, unless one beneath it already supplies one of its names. */
export function layerOn(inner: Stack, use: Use, extras: Extras): Layer {
  if (use.supplies.length === 0) return createLayer(use, inner, extras)

  const name = (extras.subject ?? inner.subject).name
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
      `${where(use.name, target)}: "${name}" is already supplied by ${other.name}; supply it once, or swap the two`,
    )
  }
}

/** The use of a deferred layer that is none of a builder's. */
export function bareUse(name: string, hook: AnyFunction, params: readonly unknown[] = []): Use {
  const unset = { enabled: undefined, state: undefined }
  return { kind: 'deferred', name, hook, params, ...unset, awaits: true, supplies: [] }
}

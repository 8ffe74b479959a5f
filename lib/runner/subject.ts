import { layerLabel } from '../errors.js'
import { findPlace } from '../signature/place.js'
import { scan } from '../signature/scan.js'
import type { Writable, Signature } from '../signature/types.js'
import { isAsync, nameOf, type AnyFunction } from '../values.js'
import type { Layer, Stack, Subject } from './layer.js'
import { shared } from './shared.js'

// The keys of an update may come from outside, so only so many of their places are remembered.
const MOST_PLACES = 64

/** The layers behind one of our wrappers. Any other function is a stack of none. */
export function stackOf(fn: AnyFunction): Stack {
  return (
    shared.stacks.get(fn) ?? {
      kind: 'base',
      subject: {
        fn,
        name: nameOf(fn),
        async: isAsync(fn),
        source: fn,
        signature: undefined,
        warmUp: undefined,
      },
    }
  )
}

export function parametersOf(subject: Subject): Signature | undefined {
  if (subject.signature) return subject.signature
  const scanned = scan(subject.source)
  if (scanned !== 'inherited') return (subject.signature = scanned)
  return (subject.signature = parametersOf(stackOf(Object.getPrototypeOf(subject.source)).subject))
}

/** The place of a name that a layer's hook has updated. */
export function placeFor(layer: Layer, key: string): Writable {
  const places = (layer.places ??= new Map<string, Writable>())
  let place = places.get(key)
  if (!place) {
    place = findPlace(parametersOf(layer.subject), key, layerLabel(layer.name, layer.subject.name))
    if (places.size < MOST_PLACES) places.set(key, place)
  }
  return place
}

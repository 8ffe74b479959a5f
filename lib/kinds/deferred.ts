// A deferred layer: its hook has run at decoration time, and returned the function that runs in its
// place.

import type { LayerKind, Stack } from '../runner/layer.js'
import { ASYNC } from '../values.js'

/** Its `data` is the stack of that function. */
export const DEFERRED: LayerKind<Stack> = {
  traits: { listedAs: 'deferred', replacesResult: 'maybe', dropsResolved: true },
  staysAsync: ({ data, subject }) => data.subject.tag === subject.tag,
  // Only a layer that is itself kept async may use `unwrapped`, which a bound copy does not have.
  link: ({ subject }, next) => (next.unwrapped && subject.tag !== ASYNC ? next.bind(null) : next),
  emit: (_, { args, inside }) => inside(args),
  next: (layer) => layer.data,
  expand: (layer) => layer.data,
}

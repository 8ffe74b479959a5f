// A deferred layer: its hook has run at decoration time, and returned the function that runs in its
// place.

import type { LayerKind, Stack } from '../runner/layer.js'
import { ASYNC } from '../values.js'

/** Its memo is the stack of that function. */
export const DEFERRED: LayerKind<Stack> = {
  traits: { listedAs: 'deferred', replacesResult: 'maybe', dropsCarried: true },
  staysAsync: ({ memo, subject }) => memo.subject.tag === subject.tag,
  // Only a layer that is itself kept async may use `unwrapped`, which a bound copy does not have.
  link: ({ subject }, next) => (next.unwrapped && subject.tag !== ASYNC ? next.bind(null) : next),
  write: (_, { args, inside }) => inside(args),
  next: (layer) => layer.memo,
  expand: (layer) => layer.memo,
}

// A deferred layer: its hook has run at decoration time, and made the function that runs in its
// place.

import type { LayerKind, Stack } from '../runner/layer.js'

/** Its memo is the stack of that function. */
export const DEFERRED: LayerKind<Stack> = {
  traits: { listedAs: 'deferred', replacesResult: 'maybe', dropsCarried: true },
  staysAsync: ({ memo, subject }) => memo.subject.tag === subject.tag,
  link: (_, next) => next,
  write: (_, { args, inside }) => inside(args),
  next: (layer) => layer.memo,
  expand: (layer) => layer.memo,
}

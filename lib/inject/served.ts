// What an endpoint has for the providers beneath it, in one call. It hangs on the `response` of
// their one object, which every copy of that object shares.

import { after } from '../pending.js'
import type { Layer } from '../runner/layer.js'
import { isPlainObject } from '../values.js'
import type { InjectCall, Rest } from './layer.js'
import { known, type Fakes } from './recipe.js'

export const SERVED: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.served.1')

export interface Served {
  /** What `direct` was given in the place of providers. */
  fakes: Fakes | undefined
  /** Gives a layer's result back, or a promise of it, unless the endpoint will take it for a failure. */
  judge(layer: Layer, result: unknown): unknown
}

/** What is served with a first argument, if that is the one object beneath an endpoint. */
export function servedWith(values: unknown): Served | undefined {
  return isPlainObject(values) ? values.response?.[SERVED] : undefined
}

export function fakesIn(values: unknown): Fakes | undefined {
  return known.hasFakes ? servedWith(values)?.fakes : undefined
}

/** The rest of a call inside a teardown, which must not commit what the client is told has failed. */
export function judged(call: InjectCall, rest: Rest): Rest {
  const served = servedWith(call.args[0])
  if (!served) return rest
  return (value) => after(rest(value), (result) => served.judge(call.layer, result))
}

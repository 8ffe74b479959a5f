// Several versions of the package may meet in one process. They cannot run each other's layers,
// but each can ask the others what is behind a wrapper. The keys and shapes here never change.

import { parameterOf, scan } from '../signature/scan.js'
import { withSuppliers, type Supplier } from '../signature/supplied.js'
import type { Signature } from '../signature/types.js'
import { ASYNC, nameOf, tagOf, type AnyFunction } from '../values.js'

/** What is behind a wrapper: the undecorated function, and what `signatureOf` returns for it. */
export interface Origin {
  readonly fn: AnyFunction
  readonly signature: Signature | undefined
}

type Finder = (wrapper: AnyFunction) => Origin | undefined

/** A layer of 0.1.0, as far as it is read here. The end of its list has only the subject. */
interface FirstLayer extends Supplier {
  readonly subject: Origin & { readonly source: AnyFunction }
  readonly inner?: FirstLayer
  readonly made?: FirstLayer
  readonly live?: () => AnyFunction
}

/** What 0.1.0 shares between its builds. */
interface FirstShared {
  stacks: { get(fn: AnyFunction): any; set(fn: AnyFunction, layer: FirstLayer): void }
  readonly decorators: object
  /** Whether hot stacks are compiled. */
  compile: boolean
  /** How many have been. */
  compiled: number
}

/** The value that all copies of the package keep under a key. The first to ask creates it. */
export function globalValue<Value>(key: string, create: () => Value): Value {
  return ((globalThis as Record<symbol, Value>)[Symbol.for(key)] ??= create())
}

/** These hold for every version, so they are kept where 0.1.0 looks for them. */
export const settings: FirstShared = /* @__PURE__ */ globalValue('predecorate.shared.1', () => ({
  stacks: new WeakMap(),
  decorators: new WeakMap(),
  compile: true,
  compiled: 0,
}))

const finders: Finder[] = /* @__PURE__ */ globalValue('predecorate.origins', () => [
  bridgeToFirstRelease(),
])

/** Adds the finder of this version's wrappers, and returns one that asks all versions. */
export function joinVersions(finder: Finder): Finder {
  finders.push(finder)
  return originOf
}

function originOf(wrapper: AnyFunction): Origin | undefined {
  return finders.map((find) => find(wrapper)).find(Boolean)
}

/** The signature in a function's source. A class may have its parent's, which may be a wrapper. */
export function signatureIn(fn: AnyFunction): Signature | undefined {
  const scanned = scan(fn)
  if (scanned !== 'inherited') return scanned?.map(parameterOf)
  const parent: AnyFunction = Object.getPrototypeOf(fn)
  return originOf(parent)?.signature ?? signatureIn(parent)
}

/**
 * 0.1.0 has no finder and asks none. This returns a finder for it, and shows it the wrappers of
 * later versions as plain functions with known parameters.
 */
function bridgeToFirstRelease(): Finder {
  const { stacks } = settings
  settings.stacks = {
    set: (fn, layer) => stacks.set(fn, layer),
    get(fn) {
      const own: FirstLayer | undefined = stacks.get(fn)
      const origin = !own && originOf(fn)
      if (!origin) return own
      const subject = { ...origin, fn, source: fn, name: nameOf(fn), async: tagOf(fn) === ASYNC }
      return { kind: 'base', subject }
    },
  }

  const layersFrom = (layer?: FirstLayer): FirstLayer[] => {
    if (!layer?.inner) return []
    const made: FirstLayer | undefined = layer.live ? stacks.get(layer.live()) : layer.made
    return [layer, ...layersFrom(made?.inner ? made : layer.inner)]
  }
  return (wrapper) => {
    const layer: FirstLayer | undefined = stacks.get(wrapper)
    if (!layer) return undefined
    const { fn, source, signature = signatureIn(source) } = layer.subject
    return { fn, signature: withSuppliers(signature, layersFrom(layer)) }
  }
}

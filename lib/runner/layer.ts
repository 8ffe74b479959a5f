import type { Place, Signature } from '../signature/types.js'
import type { AnyFunction } from '../values.js'

/** Which builder made a layer. */
export type Kind = 'pre' | 'post' | 'error' | 'around' | 'co' | 'deferred'

/** A decorator with its params, before it has a target. */
export interface Use {
  readonly kind: Kind
  readonly name: string
  readonly hook: AnyFunction
  readonly params: readonly unknown[]
  readonly enabled: (() => unknown) | undefined
  readonly state: (() => unknown) | undefined
  readonly awaits: boolean
  readonly supplies: readonly string[]
}

/** What the layers of a stack know of the function beneath them. They share one. */
export interface Subject {
  /** The undecorated function. */
  readonly fn: AnyFunction
  readonly name: string
  /** Whether every layer must give a promise. */
  readonly async: boolean
  /** The function whose source shows the parameters. */
  readonly source: AnyFunction
  /** Read on demand, unless `parameters()` has stated it. */
  signature: Signature | undefined
}

/** The values of `call.state`, by receiver. */
export type States = WeakMap<object, unknown>

/**
 * A use applied to a target. Layers form a linked list, outermost first, so that stacking one more
 * copies nothing and leaves the wrapper beneath it as it was.
 */
export interface Layer extends Use {
  readonly subject: Subject
  readonly inner: Stack
  states: States | undefined
  /** The places of the names that its hook has updated so far. */
  places: Map<string, Place> | undefined
  /** For a deferred layer: the function that its hook made, which runs in place of `inner`. */
  readonly made: Stack | undefined
  /** For `registry.all`: the wrapper that a call would go through at this moment. */
  readonly live: (() => AnyFunction) | undefined
}

/** The end of the list: a function that is not one of our wrappers. */
export interface Base {
  readonly kind: 'base'
  readonly subject: Subject
}

export type Stack = Layer | Base

/** What a layer is given beyond its use and what lies beneath it. */
export type Extras = Partial<Pick<Layer, 'subject' | 'states' | 'made' | 'live'>>

/** Every layer is made here and has every field, so the runner sees objects of one shape. */
export function createLayer(use: Use, inner: Stack, extras: Extras): Layer {
  return {
    kind: use.kind,
    subject: extras.subject ?? inner.subject,
    name: use.name,
    hook: use.hook,
    params: use.params,
    enabled: use.enabled,
    state: use.state,
    awaits: use.awaits,
    supplies: use.supplies,
    inner,
    states: extras.states,
    places: undefined,
    made: extras.made,
    live: extras.live,
  }
}

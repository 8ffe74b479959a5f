import type { Writable, Signature } from '../signature/types.js'
import type { AnyFunction } from '../values.js'
import type { Use } from './use.js'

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
  /** For stacks that are rebuilt again and again: the calls to wait, doubled by each compiling. */
  readonly warmUp: { calls: number } | undefined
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
  /** How many arguments its pre hook last passed on. The compiler expects as many. */
  count: number
  /** The places of the names that its hook has updated so far. */
  places: Map<string, Writable> | undefined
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

/** A way to run a stack. */
export interface Way {
  run(self: unknown, ...args: unknown[]): unknown
}

/** What a layer is given beyond its use and what lies beneath it. */
export type Extras = Pick<Layer, 'subject'> & Partial<Pick<Layer, 'states' | 'made' | 'live'>>

/** Every layer is made here and has every field, so the runner sees objects of one shape. */
export function createLayer(
  use: Use,
  inner: Stack,
  { subject, states, made, live }: Extras,
): Layer {
  // Spelled out, since a spread would give up that one shape and take ten times as long.
  const { kind, run, name, hook, params, bound, takesCall, enabled, state, awaits, supplies } = use
  return {
    kind,
    run,
    name,
    hook,
    params,
    bound,
    takesCall,
    enabled,
    state,
    awaits,
    supplies,
    inner,
    subject,
    states,
    made,
    live,
    count: 0,
    places: undefined,
  }
}

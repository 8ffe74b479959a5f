import type { Writable, Signature } from '../signature/types.js'
import type { AnyFunction } from '../values.js'
import type { LayerCall } from './call.js'

/** Which builder made a layer. */
export type Kind = 'pre' | 'post' | 'error' | 'around' | 'co' | 'deferred'

/** What one kind of layer does. */
export interface Behaviour<K extends Kind = Kind> {
  readonly kind: K
  /** Runs a layer, and through it all that is inside. */
  readonly run: (call: LayerCall, hook: AnyFunction) => unknown
  /** Throws if a hook can already be seen not to suit the kind. */
  readonly checkHook?: (hook: AnyFunction, name: string) => void
}

/** A decorator with its params, before it has a target. */
export interface Use extends Behaviour {
  readonly name: string
  readonly hook: AnyFunction
  readonly params: readonly unknown[]
  /** The hook with its params filled in. */
  readonly bound: AnyFunction
  /** Whether a post hook can see its call. If it cannot, none is made. */
  readonly takesCall: boolean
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

/** The settings of a use, each of which has a default. */
type UseSettings = { [Key in 'enabled' | 'state' | 'awaits' | 'supplies']?: Use[Key] | undefined }

const ONE_PARAMETER_ARROW = /^(?:async *)?(?:\([\w$]*\)|[\w$]+) *=>/

export function createUse(
  { kind, run }: Behaviour,
  name: string,
  hook: AnyFunction,
  params: readonly unknown[] = [],
  { enabled, state, awaits = true, supplies = [] }: UseSettings = {},
): Use {
  const afterTwo = kind === 'post' || kind === 'error'
  const bound: AnyFunction =
    params.length === 0
      ? hook
      : afterTwo
        ? (first, call) => hook(first, call, ...params)
        : (call) => hook(call, ...params)
  const takesCall =
    kind !== 'post' || !ONE_PARAMETER_ARROW.test(Function.prototype.toString.call(hook))
  return { kind, run, name, hook, params, bound, takesCall, enabled, state, awaits, supplies }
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

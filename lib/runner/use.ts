import { sourceOf, type AnyFunction } from '../values.js'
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

/** The settings of a use, each of which has a default. */
type UseSettings = { [Key in 'enabled' | 'state' | 'awaits' | 'supplies']?: Use[Key] | undefined }

/** Such a function has no second parameter, and no `arguments` to find one in. */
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
  const takesCall = kind !== 'post' || !ONE_PARAMETER_ARROW.test(sourceOf(hook))
  return { kind, run, name, hook, params, bound, takesCall, enabled, state, awaits, supplies }
}

// What the runner works on: a step of some kind becomes a layer, and layers stack up on a subject.

import type { Signature } from '../signature/types.js'
import type { AnyFunction } from '../values.js'
import type { Source } from './source.js'
import type { Traits } from './traits.js'

/**
 * Which methods of a class to decorate: `true` for those whose name does not start with `_`,
 * `false` for none, a name prefix, a pattern, an array of names or a predicate.
 */
export type MethodSelector =
  | boolean
  | string
  | RegExp
  | readonly (string | symbol)[]
  | ((name: string, method: AnyFunction) => boolean)

/** The two forms to which every `MethodSelector` comes down. */
export type Selector = (string | symbol)[] | ((name: string, method: AnyFunction) => boolean)

/** What a decorator can be applied to. */
export type TargetKind = 'function' | 'method' | 'getter' | 'setter' | 'field' | 'class'

/** All that the runner knows of a member of a class. */
export interface Named {
  readonly name: string
}

/** A hook with its config and params, before it has a target. */
export interface Step {
  readonly kind: LayerKind<any>
  readonly traits: Traits
  /** Puts the step on a function, which a member of a class may hold, and returns the wrapper. */
  apply(this: void, step: Step, target: AnyFunction, member?: Named): AnyFunction
  readonly name: string
  readonly hook: AnyFunction
  readonly params: readonly unknown[]
  readonly supplies: readonly string[]
  /** The source of those values. Two steps may supply one name if they have the same source. */
  readonly supplier?: object | undefined
  readonly awaits: boolean
  readonly methods?: Selector | undefined
  /** Whether `methods` also chooses inherited methods. */
  readonly inherited?: boolean | undefined
  /** The targets that it accepts, if not all. */
  readonly on?: readonly TargetKind[] | undefined
  /** Called before the first call of a wrapper whose outermost step this is. */
  readonly onFirstCall?: ((args: readonly unknown[]) => void) | undefined
  readonly enabled?: (() => unknown) | undefined
  readonly state?: (() => unknown) | undefined
  /** Who owns a `state`: each receiver, which is the default, or the decorated function. */
  readonly per?: 'instance' | 'function' | undefined
  /** Set where the step is applied more than once, and its layers are to share their `state`. */
  readonly states?: WeakMap<object, any>
}

/** What the layers of a stack know of the function inside them. */
export interface Subject {
  /** The undecorated function. */
  readonly fn: AnyFunction
  readonly name: string
  /** `AsyncFunction`, `GeneratorFunction` or `AsyncGeneratorFunction`, if it is one of them. */
  readonly tag: unknown
  readonly parameters: {
    /** The function in whose source they are written. A deferred hook's function may have its own. */
    readonly fn: AnyFunction
    /** `undefined` for a native or bound function. */
    readonly signature: Signature | undefined
    /** Returns the arguments by name. */
    named(args: readonly unknown[]): Record<string, unknown>
  }
}

/**
 * A step applied to a target. Layers form a linked list, outermost first, so that stacking one more
 * copies nothing and leaves the inner wrapper unchanged.
 */
export interface Layer<LayerData = unknown> {
  readonly step: Step
  readonly subject: Subject
  readonly inner: Stack
  /** A copy of `step.awaits`. Steps come in many shapes, which makes them slow to read on a call. */
  readonly awaits: boolean
  /** The values of `call.state`, by receiver. */
  readonly states: WeakMap<object, unknown> | undefined
  /** Whatever the layer's kind keeps. Nobody else looks inside. */
  data: LayerData
}

/** The end of the list. */
export interface Base {
  readonly step?: undefined
  readonly subject: Subject
  /** What to call: the subject itself, or a function that wraps it. */
  readonly fn: AnyFunction
}

export type Stack = Layer | Base

/** A value that a provider has resolved for a call. It links to those resolved before it. */
export interface ResolvedValue<Value = unknown> {
  readonly provider: object
  readonly value: Value
  readonly earlier: ResolvedValue<Value> | undefined
}

/** The same list at compile time. Each value names the variable that will hold the entry. */
export type EmittedValue = ResolvedValue<string> | undefined

/** Runs a stack, or a part of one. The array is borrowed: copy it in order to keep it. */
export interface Run {
  (self: unknown, args: readonly unknown[], resolved?: ResolvedValue): unknown
  /**
   * Set where this only turns the outcome of another link into a promise. A link that returns that
   * outcome untouched, or converts it itself, may call the other one and save a frame.
   */
  readonly unwrapped?: Run
  /** Does the link's part of one call, and returns a bound function that does the rest. */
  readonly prepare?: (self: unknown, args: readonly unknown[], resolved?: ResolvedValue) => Run
}

/** One call at one layer, as the kinds see it. */
export interface LayerCall<LayerData = any> {
  readonly layer: Layer<LayerData>
  readonly self: unknown
  args: unknown[]
  /** Runs what is inside the layer. */
  readonly inside: Run
  answered?: { readonly '~answer': unknown } | undefined
  /** Begins an error message about this call. */
  readonly who: string
}

/** What the compiler offers to a kind that emits one layer. */
export interface Emitter {
  readonly source: Source
  /** The variables that hold the arguments. The receiver is in `self`. */
  readonly args: readonly string[]
  readonly resolved: EmittedValue
  /** Statements that leave this call to the layer's link. */
  readonly byLink: () => string
  /** An expression that creates the layer's call. */
  readonly newCall: string
  /** Statements that run what is inside with these arguments, and leave its result in `r`. */
  readonly inside: (args: readonly string[], resolved?: EmittedValue) => string
}

/** All that a kind of layer means. The runner and the compiler know no kind by name. */
export interface LayerKind<LayerData = unknown> {
  /** The default traits of its steps. */
  readonly traits: Traits
  /** Creates the function that runs a layer. It calls `next` to run the inner layers. */
  link(layer: Layer<LayerData>, next: Run): Run
  /**
   * The generated form: statements that do what the link does on the usual path, and leave the
   * result in `r`. It is asked for after the link. From the first layer that has none, a stack is
   * left to its links.
   */
  emit?(layer: Layer<LayerData>, emitter: Emitter): string
  /** What `next` runs, where that is not `layer.inner`. */
  next?(layer: Layer<LayerData>): Stack
  /** The layers that this one currently expands to, if any. */
  expand?(layer: Layer<LayerData>): Stack
  /** Where those layers may change: returns the layer to use for an outer supplier of names. */
  withSupplierAbove?(supplier: Layer): Layer

  /** Whether a layer on an `async` function always returns a promise, and never throws. */
  staysAsync?(layer: Layer<LayerData>): boolean

  /** Whether the hook may use `call.answer`. */
  readonly answers?: true
  /** Throws if a layer that supplies names conflicts with an inner layer. */
  checkInner?(layer: Layer<LayerData>): void
  /** Throws at decoration time if a hook does not suit the kind. */
  checkHook?(hook: AnyFunction, name: string): void
}

/** A step with the defaults of a config. */
export function createStep(
  parts: Pick<Step, 'kind' | 'apply' | 'name' | 'hook'> & Partial<Step>,
): Step {
  return { traits: parts.kind.traits, params: [], supplies: [], awaits: true, ...parts }
}

export function createLayer(step: Step, inner: Stack, subject: Subject, data?: unknown): Layer {
  const states = step.state && (step.states ?? new WeakMap())
  return { step, subject, inner, awaits: step.awaits, states, data }
}

/** What runs inside a layer. */
export function nextOf(layer: Layer): Stack {
  return layer.step.kind.next?.(layer) ?? layer.inner
}

/**
 * What to call in place of a link, for the fewest frames in a stack trace. If the link has an
 * `unwrapped`, the caller must turn the outcome into a promise.
 */
export function shortcutTo(
  link: Run,
  self: unknown,
  args: readonly unknown[],
  resolved?: ResolvedValue,
): Run {
  const bare = link.unwrapped ?? link
  return bare.prepare?.(self, args, resolved) ?? bare
}

import type { Stack, States, Subject } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'

/**
 * Which methods of a class to decorate: `true` for those whose name does not start with `_`,
 * `false` for none, a name prefix, a pattern, a list of names or a predicate.
 */
export type MethodSelector =
  | boolean
  | string
  | RegExp
  | readonly (string | symbol)[]
  | ((name: string, method: AnyFunction) => boolean)

/** Where a function is being decorated. */
export interface Site {
  /** The member's name, where the function is a member. */
  readonly name?: string | undefined
  /** A store for `call.state` that is to outlive the layer. */
  readonly states?: States
  readonly warmUp?: Subject['warmUp']
}

/** The subject for a layer that is added at a site. */
export function subjectAt(
  { subject }: Stack,
  { name = subject.name, warmUp = subject.warmUp }: Site,
): Subject {
  return name === subject.name && warmUp === subject.warmUp ? subject : { ...subject, name, warmUp }
}

/** One thing to do to a target. A decorator stands for a list of steps, outermost first. */
export interface Step {
  readonly name: string
  readonly methods: MethodSelector | undefined
  readonly apply: (target: AnyFunction, site: Site) => AnyFunction
}

export function applySteps(steps: readonly Step[], target: AnyFunction, site: Site): AnyFunction {
  return steps.reduceRight((inner, step) => step.apply(inner, site), target)
}

/** A member's key as the language would name its function. */
export function nameOfKey(key: PropertyKey): string {
  return typeof key === 'symbol' ? `[${key.description ?? ''}]` : String(key)
}

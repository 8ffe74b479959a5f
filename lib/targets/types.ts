import type { TargetKind } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'

/** The member of a class that holds a target. */
export interface Member {
  readonly name: string
  readonly kind: TargetKind
  /** A legacy decorator gets a getter and its setter together. This is the other one's kind. */
  readonly otherHalf?: TargetKind | undefined
  /** The instance, where the function belongs to one instance, as a field's does. */
  readonly receiver?: object | undefined
  /** Set by a step that gives each instance its own function for this method. */
  binding?: Binding | undefined
}

/**
 * Gives each instance its own function for a method. The step brings it, so that only a bundle with
 * `perInstance` holds the code.
 */
export interface Binding {
  /** Turns a method's descriptor into that of a getter and a setter, and returns those two. */
  toAccessor(descriptor: PropertyDescriptor, key: PropertyKey, method: AnyFunction): object
  /** The same for a standard decorator, which gets no descriptor. */
  addInitializer(context: ClassMethodDecoratorContext): void
}

/** What stands behind such a getter. */
export interface BoundMethod {
  method: AnyFunction
  readonly binding: Binding
}

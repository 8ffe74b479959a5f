// The types of `respondsJSON`.

import type { Effect, MethodOptions, MethodSelector, Transparent } from '../../index.js'
import type { JSONHandler, Target } from '../accepts/handler-types.js'

interface Responding extends Effect {
  gives: JSONHandler<this['result']>
}

interface RespondingDecorator extends Pick<Transparent, '~effect'> {
  (value: unknown, context: DecoratorContext): void
  (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void
  <Fn extends Target<{}>>(handler: Fn): NoInfer<JSONHandler<Fn>>
  /** On a class, decorates the chosen methods in place. */
  methods(selector: MethodSelector, options?: MethodOptions): this
  /** For the types alone. */
  readonly '~function': Responding
}

/** The type of `respondsJSON`. */
export type RespondsJSON = RespondingDecorator &
  (() => RespondingDecorator) & { with(): RespondingDecorator }

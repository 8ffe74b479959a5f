import { DecorationError, where } from '../errors.js'
import { byName, splitKwargs } from '../signature/kwargs.js'
import { isObject, type AnyFunction } from '../values.js'
import type { Kind, Layer } from './layer.js'
import { parametersOf } from './subject.js'
import type { Answer, AnswerableCall } from './types.js'

/** A call made with `new`. */
export interface Construction {
  /** The subclass being constructed, if any. */
  readonly newTarget: AnyFunction | undefined
  /** What the constructor gave, once it has run. */
  instance: unknown
}

class Answered<Value> implements Answer<Value> {
  declare readonly '~answer': Value

  constructor(value: Value) {
    this['~answer'] = value
  }
}

/**
 * The `call` that a hook gets. One is made for each layer and call, so it stores little and works
 * out the rest on demand. The fields are `declare`d to keep an initializer out of the constructor.
 */
export class LayerCall implements AnswerableCall<unknown> {
  declare readonly layer: Layer
  declare readonly self: unknown
  declare args: unknown[]
  declare readonly construction: Construction | undefined
  declare answered: Answer<unknown> | undefined

  constructor(layer: Layer, self: unknown, args: unknown[], construction?: Construction) {
    this.layer = layer
    this.self = self
    this.args = args
    this.construction = construction
    this.answered = undefined
  }

  get fn(): AnyFunction {
    return this.layer.subject.fn
  }

  get name(): string {
    return this.layer.subject.name
  }

  get kwargs(): Record<string, unknown> {
    return splitKwargs(this.args)[1]
  }

  get named(): Record<string, unknown> {
    return byName(parametersOf(this.layer.subject) ?? [], this.args)
  }

  get state(): unknown {
    const { layer, self } = this
    const { state: create } = layer
    if (!create) return undefined
    const states = (layer.states ??= new WeakMap())
    const owner = isObject(self) ? self : states
    if (!states.has(owner)) states.set(owner, create())
    return states.get(owner)
  }

  // `answer` and `proceed` are getters of closures, so that a hook may destructure its call.
  get answer(): AnswerableCall['answer'] {
    return <Value>(value?: Value) => {
      this.expect('call.answer() is for pre and error hooks', 'pre', 'error')
      return (this.answered = new Answered(value as Value))
    }
  }

  get proceed(): (args?: unknown) => unknown {
    return () => this.expect('call.proceed() is for the hook of decoration()')
  }

  *[Symbol.iterator](): Generator<this, unknown, unknown> {
    this.expect('yield* call is for the hook of codecoration()', 'co')
    return yield this
  }

  /** Begins an error message about this call. */
  get who(): string {
    return where(this.layer.name, this.name)
  }

  private expect(rule: string, ...kinds: Kind[]): void {
    if (kinds.includes(this.layer.kind)) return
    throw new DecorationError('BAD_CALL', `${this.who}: ${rule}; this is a ${this.layer.kind} hook`)
  }
}

/** Each layer owns its list of arguments, so no change of an inner one shows in an outer one. */
export function copyOf(args: readonly unknown[]): unknown[] {
  // A literal is several times faster than `slice` for the usual few arguments.
  switch (args.length) {
    case 1:
      return [args[0]]
    case 2:
      return [args[0], args[1]]
    case 3:
      return [args[0], args[1], args[2]]
    default:
      return [...args]
  }
}

/** Whether a layer waits for a result. An instance is the result of `new` even if it has a `then`. */
export function waitsFor(call: LayerCall, thenable: PromiseLike<unknown>): boolean {
  return call.layer.awaits && thenable !== call.construction?.instance
}

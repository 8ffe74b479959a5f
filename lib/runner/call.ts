import { DecorationError, layerLabel } from '../errors.js'
import { byName, splitKwargs } from '../signature/kwargs.js'
import { isObject, type AnyFunction } from '../values.js'
import type { Layer, Way } from './layer.js'
import type { Kind } from './use.js'
import { parametersOf } from './subject.js'
import type { Answer, AnswerableCall } from './types.js'

/** A call made with `new`. */
export interface Construction {
  /** The subclass being constructed, if any. */
  readonly newTarget: Function | undefined
  /** What the constructor gave, once it has run. */
  instance: unknown
}

/**
 * The `call` that a hook gets. One is made for each layer and call, so it stores little and works
 * out the rest on demand. The fields are `declare`d to keep an initializer out of the constructor.
 */
export class LayerCall implements AnswerableCall<unknown> {
  declare readonly layer: Layer
  declare readonly self: unknown
  declare args: unknown[]
  declare construction?: Construction
  declare answered?: Answer<unknown>
  /** An around hook's `proceed`. */
  declare onward?: (args?: unknown) => unknown
  /** Runs what is inside the layer, where that is not left to the plain runner. */
  declare inside?: Way

  /** Each call owns its list of arguments, so no change of an inner layer shows in an outer one. */
  constructor(layer: Layer, self: unknown, ...args: unknown[]) {
    this.layer = layer
    this.self = self
    this.args = args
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
    let state = states.get(owner)
    if (state === undefined && !states.has(owner)) states.set(owner, (state = create()))
    return state
  }

  // `answer` and `proceed` are getters of closures, so that a hook may destructure its call.
  get answer(): AnswerableCall['answer'] {
    return <Value>(value?: Value) => {
      this.expect('call.answer() is for pre and error hooks', 'pre', 'error')
      return (this.answered = { '~answer': value as Value })
    }
  }

  get proceed(): (args?: unknown) => unknown {
    return this.onward ?? (() => this.expect('call.proceed() is for the hook of decoration()'))
  }

  *[Symbol.iterator](): Generator<this, unknown, unknown> {
    this.expect('yield* call is for the hook of codecoration()', 'co')
    return yield this
  }

  /** Begins an error message about this call. */
  get who(): string {
    return layerLabel(this.layer.name, this.name)
  }

  private expect(rule: string, ...kinds: Kind[]): void {
    if (kinds.includes(this.layer.kind)) return
    throw new DecorationError('BAD_CALL', `${this.who}: ${rule}; this is a ${this.layer.kind} hook`)
  }
}

// Once V8 has seen a field hold anything at all, it stops checking what is stored there.
new LayerCall(0 as never, 0)

export function createCall(
  layer: Layer,
  self: unknown,
  args: readonly unknown[],
  construction: Construction | undefined,
): LayerCall {
  // For the usual one or two arguments, this is several times faster than a spread.
  const call =
    args.length === 1
      ? new LayerCall(layer, self, args[0])
      : args.length === 2
        ? new LayerCall(layer, self, args[0], args[1])
        : new LayerCall(layer, self, ...args)
  if (construction) call.construction = construction
  return call
}

/**
 * Whether a layer waits for a result. An instance is the result of `new` even if it has a `then`.
 */
export function waitsFor(call: LayerCall, thenable: PromiseLike<unknown>): boolean {
  return call.layer.awaits && thenable !== call.construction?.instance
}

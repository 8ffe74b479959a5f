import { DecorationError, layerLabel } from '../errors.js'
import { splitKwargs } from '../signature/kwargs.js'
import { isObject, type AnyFunction } from '../values.js'
import { listOf } from './arguments.js'
import type { ResolvedValue, Layer, LayerCall, Run, EmittedValue } from './layer.js'
import type { Source } from './source.js'
import type { Answer, AnswerableCall } from './types.js'

/**
 * The `call` that a hook gets. One is created for each layer and call, so it stores little and
 * computes the rest on demand. `declare` keeps field initializers out of the constructor.
 */
export class HookCall<LayerData = unknown>
  implements LayerCall<LayerData>, AnswerableCall<unknown>
{
  declare readonly layer: Layer<LayerData>
  declare readonly inside: Run
  declare readonly self: unknown
  declare args: unknown[]
  declare answered?: Answer<unknown> | undefined

  /**
   * Each call owns its array of arguments, so an inner layer's changes never show in an outer one.
   * With a fifth field, V8 would no longer always inline this constructor.
   */
  constructor(layer: Layer<LayerData>, inside: Run, self: unknown, args: unknown[]) {
    this.layer = layer
    this.inside = inside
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
    return this.layer.subject.parameters.named(this.args)
  }

  get state(): unknown {
    return this.layer.states?.get(this.self as object) ?? stateFor(this.layer, this.self)
  }

  // A getter of a closure, so that a hook may destructure its call.
  get answer(): AnswerableCall['answer'] {
    return <Value>(value?: Value) => {
      if (!this.layer.step.kind.answers) {
        throw new DecorationError(
          'BAD_CALL',
          `${this.who}: call.answer() is only for pre and error hooks`,
        )
      }
      return (this.answered = { '~answer': value as Value })
    }
  }

  // The calls of around and co hooks override these two.
  get proceed(): (given?: unknown) => unknown {
    return () => {
      throw new DecorationError('BAD_CALL', `${this.who}: call.proceed() is only for decoration()`)
    }
  }

  [Symbol.iterator](): Iterator<unknown> {
    throw new DecorationError('BAD_CALL', `${this.who}: yield* call is only for codecoration()`)
  }

  get who(): string {
    return layerLabel(this.layer.step.name, this.name)
  }
}

/** The state of a receiver, created on first use. Calls without a receiver share the function's. */
function stateFor({ states, step }: Layer, self: unknown): unknown {
  const owner = step.per !== 'function' && isObject(self) ? self : states!
  if (states?.has(owner) === false) states.set(owner, step.state!())
  return states?.get(owner)
}

/** Binds `next` to the values that outer providers have resolved for a call. */
export function bindResolved(next: Run, resolved: ResolvedValue | undefined): Run {
  return resolved ? (self, args, more = resolved) => next(self, args, more) : next
}

/** The arguments that a hook passes on, which must be an array. */
export function assertArguments(call: LayerCall, args: unknown): unknown[] {
  if ((args as unknown[])?.constructor === Array || Array.isArray(args)) return args as unknown[]
  throw new DecorationError('BAD_CALL', `${call.who}: the arguments must be an array`, {
    got: args,
  })
}

/** An expression that creates an array of arguments. */
export function emitArray(source: Source, args: readonly string[]): string {
  return source.call(listOf, ...args)
}

/** An expression that creates a layer's call. */
export function emitCall(
  source: Source,
  layer: Layer,
  inside: Run | undefined,
  args: readonly string[],
  resolved?: EmittedValue,
): string {
  const next = source.value(inside)
  const run = resolved ? source.call(bindResolved, next, resolved.value) : next
  return `new ${source.call(HookCall, source.value(layer), run, 'self', emitArray(source, args))}`
}

/**
 * A test that a call was not answered, and continues with an array of `count` arguments.
 * `Array.isArray` would force the engine to allocate an array that it can otherwise optimize away.
 */
export function emitContinues(call: string, array: string, count: number): string {
  return `!${call}.answered && ${array}?.constructor === Array && ${array}.length === ${count}`
}

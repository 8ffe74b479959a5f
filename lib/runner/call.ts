import { DecorationError, layerLabel } from '../errors.js'
import { splitKwargs } from '../signature/kwargs.js'
import { isObject, type AnyFunction } from '../values.js'
import { listOf } from './arguments.js'
import type { Carried, Layer, LayerCall, Run, Written } from './layer.js'
import type { Source } from './source.js'
import type { Answer, AnswerableCall } from './types.js'

/**
 * The `call` that a hook gets. One is made for each layer and call, so it stores little and works
 * out the rest on demand. The fields are `declare`d to keep an initializer out of the constructor.
 */
export class HookCall<Memo = unknown> implements LayerCall<Memo>, AnswerableCall<unknown> {
  declare readonly layer: Layer<Memo>
  declare readonly inside: Run
  declare readonly self: unknown
  declare args: unknown[]
  declare answered?: Answer<unknown> | undefined

  /**
   * Each call owns its list of arguments, so no change of an inner layer shows in an outer one. With
   * a fifth field, V8 would no longer inline this wherever it stands.
   */
  constructor(layer: Layer<Memo>, inside: Run, self: unknown, args: unknown[]) {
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
      if (!this.layer.step.kind.answers) refuse(this, 'call.answer() is for pre and error hooks')
      return (this.answered = { '~answer': value as Value })
    }
  }

  // The calls of around and co hooks override these two.
  get proceed(): (given?: unknown) => unknown {
    return () => refuse(this, 'call.proceed() is for the hook of decoration()')
  }

  [Symbol.iterator](): Iterator<unknown> {
    refuse(this, 'yield* call is for the hook of codecoration()')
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

function refuse({ who, layer }: LayerCall, rule: string): never {
  throw new DecorationError(
    'BAD_CALL',
    `${who}: ${rule}; this is a ${layer.step.traits.listedAs} hook`,
  )
}

/** What runs inside a layer, for a call that brings the values of providers outside it. */
export function carrying(next: Run, carried: Carried | undefined): Run {
  return carried ? (self, args, more = carried) => next(self, args, more) : next
}

/** The arguments that a hook passes on, which must be a list. */
export function checked(call: LayerCall, args: unknown): unknown[] {
  if ((args as unknown[])?.constructor === Array || Array.isArray(args)) return args as unknown[]
  throw new DecorationError('BAD_CALL', `${call.who}: the arguments must be an array`, {
    got: args,
  })
}

/** An expression that makes a list of arguments. */
export function writeList(source: Source, args: readonly string[]): string {
  return source.call(listOf, ...args)
}

/** An expression that makes a layer's call. */
export function writeCall(
  source: Source,
  layer: Layer,
  inside: Run | undefined,
  args: readonly string[],
  carried: Written,
): string {
  const next = source.value(inside)
  const run = carried ? source.call(carrying, next, carried.value) : next
  return `new ${source.call(HookCall, source.value(layer), run, 'self', writeList(source, args))}`
}

/**
 * A test that a call was not answered, and goes on with a list of so many arguments.
 * `Array.isArray` would make the engine build a list that it can otherwise do without.
 */
export function writeGoesOn(call: string, list: string, count: number): string {
  return `!${call}.answered && ${list}?.constructor === Array && ${list}.length === ${count}`
}

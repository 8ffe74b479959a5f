import { applied } from '../builders/decorator.js'
import {
  codecoration,
  DecorationError,
  layerLabel,
  type AnyFunction,
  type CoCall,
  type Place,
} from '../index.js'
import { createLayer, createStep, type Step } from '../runner/layer.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import { findSlot } from '../signature/place.js'
import { asSoleSupplier } from '../targets/suppliers.js'
import { wrap } from '../targets/wrapper.js'
import type { Provider } from './types.js'
import { VALUE } from './value.js'

/** The decorator that fills one place from one provider. */
export function providing(
  name: string,
  provider: Provider,
  place: Place,
): (fn: AnyFunction) => AnyFunction {
  const config = { name: 'inject', supplies: [name] }
  // Without teardown there is nothing to wait for, and a pre hook leaves the result as it is.
  return Object.prototype.toString.call(provider).endsWith('GeneratorFunction]')
    ? codecoration(withTeardown(provider, place), config).with(name)
    : applied('inject', [
        createStep({ ...config, kind: VALUE, apply, hook: provider, params: [name] }),
      ])
}

function apply(step: Step, target: AnyFunction, member?: string): AnyFunction {
  const inner = stackOf(target)
  const subject = subjectOn(inner, member)
  const slot = findSlot(
    subject.parameters.signature,
    step.supplies[0]!,
    layerLabel(step.name, subject.name),
  )
  return wrap(asSoleSupplier(createLayer(step, inner, subject, slot)), target)
}

/**
 * A co hook gets back what it yields, settled, so the same steps drive sync and async generators.
 */
function withTeardown(
  provider: Provider,
  place: Place,
): (call: CoCall, name: string) => Generator<unknown, unknown, any> {
  return function* (call, name) {
    if (place.get(call.args) !== undefined) return yield* call

    const misuse = (fault: string): DecorationError =>
      new DecorationError(
        'BAD_HOOK',
        `${layerLabel('inject', call.name)}: the provider of "${name}" ${fault}; it must yield once`,
      )
    const steps = provider(call) as Generator | AsyncGenerator
    const first: IteratorResult<unknown> = yield steps.next()
    if (first.done) throw misuse('did not yield')

    let result: unknown
    try {
      place.set(call.args, yield first.value)
      result = yield* call
    } catch (error) {
      const last: IteratorResult<unknown> = yield steps.throw(error)
      if (!last.done) yield steps.return(undefined)
      throw error
    }

    const last: IteratorResult<unknown> = yield steps.next()
    if (last.done) return result
    yield steps.return(undefined)
    throw misuse('yielded again')
  }
}

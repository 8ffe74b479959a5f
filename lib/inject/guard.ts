import { DecorationError, deferred, isPlainObject, type AnyFunction } from '../index.js'
import { after } from '../pending.js'
import { createStep } from '../runner/layer.js'
import { isAsync, tagOf } from '../values.js'
import { createDefinition, dependenciesIn } from './definition.js'
import type { InjectCall } from './model.js'
import { PROVIDER } from './provider-layer.js'
import { addProviderLayer, timingOf } from './stacking.js'
import type { Guard, Providers } from './types.js'

function assertParams(dependencies: unknown, check: unknown, ...more: unknown[]): void {
  if (!isPlainObject(dependencies) || typeof check !== 'function' || more.length > 0) {
    throw new DecorationError(
      'BAD_PARAMS',
      'guard: give it an object of dependencies and a check, as in guard({ user }, ({ user }) => { … })',
    )
  }
  dependenciesIn('guard', dependencies)
}

/** A guard is a provider that fills no name. Each use has its own, so that none is taken for another. */
function addGuard(fn: AnyFunction, dependencies: Providers, check: AnyFunction): AnyFunction {
  const definition = createDefinition({
    dependencies: dependenciesIn('guard', dependencies),
    factory: (values: object, call: InjectCall) =>
      after(check(values, call), (returned) => assertNothing(call, returned)),
    takesDependencies: true,
    waits: isAsync(tagOf(check)),
  })
  const own = { slot: undefined, dependency: { name: 'guard', definition }, ...timingOf(fn) }
  const step = createStep({
    kind: PROVIDER,
    apply: (self, inner) => addProviderLayer(self, inner, own),
    name: 'guard',
    hook: check,
    params: Object.keys(dependencies),
  })
  return step.apply(step, fn)
}

function assertNothing({ who }: InjectCall, returned: unknown): void {
  if (returned instanceof Error) throw returned
  if (returned === undefined) return
  throw new DecorationError(
    'BAD_HOOK',
    `${who}: the check returned a value; it must throw to reject a call, and return nothing to allow it`,
  )
}

/**
 * A decorator that checks injected values before a call, and rejects the call by throwing. It adds
 * no argument, so it fits any function.
 * @example const admin = guard({ user }, ({ user }) => { if (!user.isAdmin) throw new HttpError(403) })
 */
export const guard = /* @__PURE__ */ deferred(addGuard, {
  name: 'guard',
  params: 'required',
  check: assertParams,
}) as unknown as Guard // The check's type follows from the dependencies.

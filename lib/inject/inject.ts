import { DecorationError, deferred, isPlainObject, placeOf } from '../index.js'
import { providing } from './provider.js'
import type { Inject, Providers } from './types.js'

function check(providers: unknown): void {
  if (!isPlainObject(providers)) {
    throw new DecorationError('BAD_PARAMS', 'inject: give it a plain object of providers', {
      got: providers,
    })
  }
  for (const [name, provider] of Object.entries(providers)) {
    if (typeof provider === 'function') continue
    throw new DecorationError(
      'BAD_PARAMS',
      `inject: the provider of "${name}" must be a function, as in ${name}: () => value`,
      { got: provider },
    )
  }
}

/**
 * Fills arguments by name on each call, unless the caller gave them. A provider may be async, or a
 * generator that yields its value and cleans up after the call.
 * @example inject({ now: () => new Date() })((id: string, { now }) => stamp(id, now))
 */
export const inject = /* @__PURE__ */ deferred(
  // One layer for each provider. Their order, and teardown in reverse, follow from the
  // stack's laws.
  (fn, providers: Providers) =>
    Object.entries(providers).reduceRight(
      (inner, [name, provider]) =>
        providing(name, provider.bind(providers), placeOf(fn, name, 'inject'))(inner),
      fn,
    ),
  { name: 'inject', params: 'required', check },
) as unknown as Inject // The types follow from the providers, which a hook's own type cannot say.

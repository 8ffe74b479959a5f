import { DecorationError } from '../errors.js'
import type { LayerKind, Step } from '../runner/layer.js'
import type { Kind } from '../runner/traits.js'
import { stackOf } from '../runner/stack.js'
import { isThenable, nameOf, type AnyFunction } from '../values.js'
import { readConfig } from './config.js'
import { createDecorator, isDecoratorCall } from './decorator.js'
import { resolveOptions } from './options.js'
import type { Builder } from './types.js'

/** Makes a builder. `apply` is how its decorators put a layer on a function. */
export function createBuilder<K extends Kind>(
  kind: LayerKind<any>,
  builder: string,
  apply: Step['apply'],
): Builder<K> {
  function build(hook: AnyFunction, given: unknown = {}): AnyFunction {
    if (typeof hook !== 'function') {
      throw new DecorationError('BAD_HOOK', `${builder}: the hook must be a function`, {
        got: hook,
      })
    }
    const config = readConfig(given, nameOf(hook) || builder)
    const { name, options, positional, check, enabled } = config
    kind.checkHook?.(hook, name)

    function stepsWith(written: readonly unknown[]): Step[] {
      const params = options ? [resolveOptions(name, options, positional, written)] : written
      assertSync(check?.(...params), name)
      if (enabled === false) return []
      const asked = enabled === true ? undefined : enabled
      return [{ ...config, kind, traits: kind.traits, apply, hook, params, enabled: asked }]
    }

    const needsParams = config.params === 'required'
    let bare: Step[] | undefined
    function steps(): Step[] {
      if (!needsParams) return (bare ??= stepsWith([]).map(watchingForCallback))
      throw new DecorationError('MISSING_PARAMS', `${name}: it needs params; write ${name}(…)`)
    }

    return createDecorator({ name, steps, stepsWith, needsParams })
  }

  // The types of a decorator follow from its hook, in ways that the logic above has no need of.
  return build as Builder<K>
}

/** A check that returns a promise has rejected nothing by the time that the decorator is used. */
function assertSync(checked: unknown, who: string): void {
  if (!isThenable(checked)) return
  checked.then(undefined, () => {})
  throw new DecorationError(
    'BAD_CONFIG',
    `${who}: check returned a promise; to wait, check in the hook`,
  )
}

/**
 * `@watched(callback)` decorates the callback, and the compiler then calls that wrapper as the
 * decorator. It can only be meant where the hook's first param has no literal default.
 */
function watchingForCallback(step: Step): Step {
  const { hook, name, traits } = step
  const index = traits.listedAs === 'post' || traits.listedAs === 'error' ? 2 : 1
  const param = stackOf(hook).subject.parameters.signature?.[index]
  if (!param || 'default' in param) return step
  const onFirstCall = (args: readonly unknown[]): void => {
    if (!isDecoratorCall(args)) return
    console.warn(
      `${name}: @${name}(fn) decorated fn, and not the member; write @(${name}.with(fn))`,
    )
  }
  return { ...step, onFirstCall }
}

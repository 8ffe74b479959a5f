import { DecorationError } from '../errors.js'
import { promiseError } from '../runner/enabled.js'
import type { LayerKind, Step } from '../runner/layer.js'
import type { Kind } from '../runner/traits.js'
import { stackOf } from '../runner/stack.js'
import { isThenable, nameOf, type AnyFunction } from '../values.js'
import { readConfig } from './config.js'
import { createDecorator, protocolOf } from './decorator.js'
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
      const checked: unknown = check?.(...params)
      if (isThenable(checked)) throw promiseError(name, 'check', checked)
      if (enabled === false) return []
      return [
        {
          ...config,
          kind,
          traits: kind.traits,
          apply,
          hook,
          params,
          enabled: enabled === true ? undefined : enabled,
        },
      ]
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
    if (!protocolOf(args)) return
    console.warn(`${name}: @${name}(fn) decorated fn, not the member; write @(${name}.with(fn))`)
  }
  return { ...step, onFirstCall }
}

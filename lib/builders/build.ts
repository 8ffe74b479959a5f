import { DecorationError } from '../errors.js'
import type { LayerKind, Step } from '../runner/layer.js'
import type { Kind } from '../runner/traits.js'
import { nameOf, type AnyFunction } from '../values.js'
import { readConfig } from './config.js'
import { createDecorator } from './decorator.js'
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
      check?.(...params)
      if (enabled === false) return []
      const asked = enabled === true ? undefined : enabled
      return [{ ...config, kind, traits: kind.traits, apply, hook, params, enabled: asked }]
    }

    const needsParams = config.params === 'required'
    let bare: Step[] | undefined
    function steps(): Step[] {
      if (!needsParams) return (bare ??= stepsWith([]))
      throw new DecorationError('MISSING_PARAMS', `${name}: it needs params; write ${name}(…)`)
    }

    return createDecorator({ name, steps, stepsWith, needsParams })
  }

  // The types of a decorator follow from its hook, in ways that the logic above has no need of.
  return build as Builder<K>
}

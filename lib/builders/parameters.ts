import { DecorationError } from '../errors.js'
import { DEFERRED } from '../runner/kinds.js'
import { createLayer } from '../runner/layer.js'
import { createUse } from '../runner/use.js'
import { parametersOf, stackOf } from '../runner/subject.js'
import type { Signature } from '../signature/types.js'
import { subjectAt, type Site } from '../targets/step.js'
import { wrap } from '../targets/wrapper.js'
import type { AnyFunction } from '../values.js'
import { applied } from './decorator.js'
import type { Transparent } from './forms.js'

/**
 * States a function's parameter names by position, for the decorators above it. Use it where a
 * minifier renames them, or the source does not show them.
 * @example acceptsGET(parameters('request', 'q')((r, s) => find(s)))
 */
export function parameters(...names: string[]): Transparent {
  names.forEach((name, index) => {
    if (typeof name === 'string' && name && names.indexOf(name) === index) return
    throw new DecorationError('BAD_PARAMS', `parameters: name ${index + 1} must be a new string`, {
      got: name,
    })
  })

  function apply(target: AnyFunction, site: Site): AnyFunction {
    const inner = stackOf(target)
    const signature = renamed(parametersOf(inner.subject) ?? [], names)
    const subject = { ...subjectAt(inner, site), signature }
    const use = createUse(DEFERRED, 'parameters', apply, names)
    return wrap(createLayer(use, inner, { subject, made: inner }), target)
  }

  return applied('parameters', [{ name: 'parameters', methods: undefined, apply }]) as Transparent
}

/**
 * Defaults and keys survive a minifier, so they are kept. A rest parameter gives way to the names.
 */
function renamed(signature: Signature, names: string[]): Signature {
  const stated = names.map((name, index) => {
    const found = signature[index]
    return found && !found.rest ? { ...found, name } : { name, optional: false }
  })
  return [...stated, ...signature.slice(names.length)]
}

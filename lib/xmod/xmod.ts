import { DecorationError, isPlainObject, refuseUnknownKeys } from '../index.js'
import { blend } from './blend.js'
import type { Xmod, XmodOptions } from './types.js'

function requireObject(value: unknown, role: string): object {
  if (Object(value) === value) return value as object
  throw new DecorationError('BAD_TARGET', `xmod: ${role} must be an object or a function`, {
    got: value,
  })
}

/** Node's `module` has an `id`. A bundler's may be a bare `{ exports }`. */
function isCommonJS(module: object): module is { exports: unknown } {
  if (Symbol.toStringTag in module || !('exports' in module)) return false
  return 'id' in module || 'loaded' in module || Object.keys(module).length === 1
}

/** The names that skip the extension. `properties` and `omit` both come to that. */
function skippedBy(options: unknown): Set<string | symbol> {
  if (!isPlainObject(options)) {
    throw new DecorationError('BAD_CONFIG', 'xmod: the options must be { properties, omit }', {
      got: options,
    })
  }
  refuseUnknownKeys(options, ['properties', 'omit'], 'xmod', 'BAD_CONFIG')
  const names = Object.entries(options).flatMap(([option, list = []]) => {
    if (Array.isArray(list) && list.every((name) => /^(string|symbol|number)$/.test(typeof name)))
      return list
    throw new DecorationError('BAD_CONFIG', `xmod: ${option} must be a list of names`, {
      got: list,
    })
  })
  return new Set(names.map((name) => (typeof name === 'number' ? String(name) : name)))
}

function extend(extension: unknown, module: unknown, options: XmodOptions = {}): object {
  const front = requireObject(extension, 'the extension')
  const back = requireObject(module, 'the module')
  const skipped = skippedBy(options)
  if (!isCommonJS(back)) return blend(front, back, skipped)
  return (back.exports = blend(front, requireObject(back.exports, 'module.exports'), skipped))
}

function into(module: unknown, options: XmodOptions = {}): (...args: unknown[]) => unknown {
  if (!isCommonJS(requireObject(module, 'the module'))) {
    throw new DecorationError(
      'BAD_TARGET',
      'xmod.into: only a CommonJS module can be replaced; elsewhere write export default xmod(extension, namespace)',
    )
  }
  skippedBy(options)
  return (extension) => {
    extend(extension, module, options)
    return extension
  }
}

/**
 * Returns a module that is also a function, a class, an array or any other object. For a CommonJS
 * `module`, it also replaces `module.exports`.
 * @example export default xmod(greet, { A_CONSTANT })
 */
export const xmod = /* @__PURE__ */ Object.assign(extend, { into }) as Xmod

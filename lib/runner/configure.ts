import { DecorationError, refuseUnknownKeys } from '../errors.js'
import { isPlainObject } from '../values.js'
import { settings } from './versions.js'

/** What `configure` takes. */
export interface Settings {
  /** `false` leaves hot functions uncompiled, and never tries `new Function`. */
  compile?: boolean | undefined
}

/**
 * Changes settings for the whole process. Code that is already compiled stays in use.
 * @example configure({ compile: false }) // under a strict Content Security Policy
 */
export function configure(changes: Settings): void {
  if (!isPlainObject(changes as unknown)) {
    throw new DecorationError('BAD_CONFIG', 'configure: expected a plain object', { got: changes })
  }
  refuseUnknownKeys(changes, ['compile'], 'configure', 'BAD_CONFIG')
  const { compile = settings.compile } = changes
  if (typeof compile !== 'boolean') {
    throw new DecorationError('BAD_CONFIG', 'configure: compile must be a boolean', {
      got: compile,
    })
  }
  settings.compile = compile
}

import { DecorationError, refuseUnknownKeys } from '../errors.js'
import { isPlainObject } from '../values.js'
import { shared } from './shared.js'

/** What `configure` takes. */
export interface Settings {
  /** `false` keeps hot functions on the plain runner, and never tries `new Function`. */
  compile?: boolean | undefined
}

/**
 * Changes settings for the whole process. Code that is already compiled stays in use.
 * @example configure({ compile: false }) // under a strict Content Security Policy
 */
export function configure(settings: Settings): void {
  if (!isPlainObject(settings as unknown)) {
    throw new DecorationError('BAD_CONFIG', 'configure: give it a plain object', { got: settings })
  }
  refuseUnknownKeys(settings, ['compile'], 'configure', 'BAD_CONFIG')
  const { compile = shared.compile } = settings
  if (typeof compile !== 'boolean') {
    throw new DecorationError('BAD_CONFIG', 'configure: compile must be a boolean', {
      got: compile,
    })
  }
  shared.compile = compile
}

import { DecorationError, layerLabel } from '../errors.js'
import { isThenable } from '../values.js'
import type { Layer } from './layer.js'

/** Reads the result of `enabled`. A promise is an error, since it would always be truthy. */
export function isOn({ step, subject }: Layer, result: unknown): boolean {
  if (!isThenable(result)) return Boolean(result)
  result.then(undefined, () => {})
  throw new DecorationError(
    'BAD_CONFIG',
    `${layerLabel(step.name, subject.name)}: enabled returned a promise; do an async check in the hook`,
  )
}

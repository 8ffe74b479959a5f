import { DecorationError, layerLabel } from '../errors.js'
import { isThenable } from '../values.js'
import type { Layer } from './layer.js'

/** Reads what `enabled` gave. A promise would always count as yes. */
export function isOn({ step, subject }: Layer, given: unknown): boolean {
  if (!isThenable(given)) return Boolean(given)
  given.then(undefined, () => {})
  throw new DecorationError(
    'BAD_CONFIG',
    `${layerLabel(step.name, subject.name)}: enabled gave a promise; to wait, ask in the hook`,
  )
}

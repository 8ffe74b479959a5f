import type { Layer, Stack } from './layer.js'
import { stackOf } from './subject.js'

/** Every layer of a stack, outermost first, with those that deferred hooks added. */
export function layersIn(stack: Stack, end?: Stack, found: Layer[] = []): Layer[] {
  for (let layer = stack; layer.kind !== 'base' && layer !== end; layer = layer.inner) {
    found.push(layer)
    const made = layer.live ? stackOf(layer.live()) : layer.made
    if (made) layersIn(made, layer.inner, found)
  }
  return found
}

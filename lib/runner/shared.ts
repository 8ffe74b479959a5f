import type { Stack } from './layer.js'

interface Shared {
  /** Our wrappers. A mark on the function would be copied to other people's wrappers. */
  readonly stacks: WeakMap<object, Stack>
  /** Our decorators, with what each stands for. */
  readonly decorators: WeakMap<object, unknown>
}

// The ESM and CommonJS builds may both be loaded, and must know each other's work. The version in
// the key changes whenever the shape of what is shared does.
const KEY = Symbol.for('predecorate.shared.1')

export const shared: Shared = ((globalThis as { [KEY]?: Shared })[KEY] ??= {
  stacks: new WeakMap(),
  decorators: new WeakMap(),
})

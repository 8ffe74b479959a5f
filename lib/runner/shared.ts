import type { Stack } from './layer.js'
import { createMarks, type Marks } from './marks.js'
import { globalValue } from './versions.js'

interface Shared {
  /** Our wrappers. A plain property would be copied to other people's wrappers. */
  readonly stacks: Marks<Stack>
  /** Our decorators, with what each stands for. */
  readonly decorators: Marks<unknown>
  /** How many calls a function runs before it is compiled. The specs lower it. */
  coldCalls: number
  /** What the innermost call of `new` that is in progress has constructed. */
  instance?: unknown
}

// The ESM and CommonJS builds may both be loaded, and must know each other's work. The number in
// the key changes whenever the shape of what is shared does.
export const shared: Shared = /* @__PURE__ */ globalValue('predecorate.shared.4', () => ({
  stacks: createMarks(),
  decorators: createMarks(),
  coldCalls: 999,
}))

/** How many times longer the wait is where generated code gains little. */
export const SLOW_TO_REPAY = 20

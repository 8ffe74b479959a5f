// When cleaning up after a failure fails too, the caller gets the later error. The earlier one is
// its `suppressed`, as with the language's own `using`.

import { isObject } from '../values.js'

/** The errors whose `suppressed` is ours. One that is thrown in many calls keeps only its latest. */
const marked = /* @__PURE__ */ new WeakSet<object>()

/** An error, and those that it has suppressed. */
function chainOf(error: any): unknown[] {
  const chain = new Set([error])
  for (const link of chain) if (isObject(link) && 'suppressed' in link) chain.add(link.suppressed)
  return [...chain]
}

/** Returns the later of two errors, with the earlier one in its `suppressed` chain. */
export function suppress(later: unknown, earlier: unknown): unknown {
  const chain = chainOf(later)
  if (chain.includes(earlier)) return later

  const holder = chain.find((link) => marked.has(link as object)) ?? chain.at(-1)
  const property = { value: earlier, writable: true, configurable: true }
  const isKept =
    isObject(holder) &&
    !chainOf(earlier).includes(holder) &&
    Reflect.defineProperty(holder, 'suppressed', property)
  if (isKept) marked.add(holder)
  else console.error('A failure was hidden by a later one, which cannot hold it:', earlier)
  return later
}

/** Spelling out the usual few is several times as fast as `slice`. */
export function copyOf(args: readonly unknown[]): unknown[] {
  if (args.length === 1) return [args[0]]
  if (args.length === 2) return [args[0], args[1]]
  return args.length === 3 ? [args[0], args[1], args[2]] : [...args]
}

/** Unlike a literal, a rest parameter always creates the same kind of array, whatever it holds. */
export const listOf = (...args: unknown[]): unknown[] => args

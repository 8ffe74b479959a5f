import { postdecoration } from 'predecorate'

/** Makes a function hot, and tells whether it then runs through generated code. */
export function isCompiled() {
  const hook = (stack) => stack
  const fn = postdecoration(hook)(() => new Error().stack)
  return /\bcompiled\b/.test(Array.from({ length: 1100 }, () => fn()).at(-1))
}

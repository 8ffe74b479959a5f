// Whether a schema takes files.

import { isThenable } from '../index.js'
import type { Input, Want } from './input.js'
import { once } from './once.js'

function passes(check: (value: unknown) => unknown, value: unknown): boolean {
  try {
    const result = check(value)
    if (isThenable(result)) result.then(undefined, () => {})
    return Boolean(result) && !isThenable(result)
  } catch {
    return false
  }
}

/** zod 3 keeps the class of `instanceof` to itself, and a custom check has none, so it is tried. */
const passesOnlyFiles = /* @__PURE__ */ once(
  (check: (value: unknown) => unknown) =>
    passes(check, new File(['text'], 'file.txt')) &&
    !passes(check, '[object File]') &&
    !passes(check, {}),
)

/** Whether a kind is a file. It may run the schema's own check, so ask it only of a form's values. */
export function isFileWant(want: Want): boolean {
  return (
    want.kind === 'file' || (want.kind === 'any' && !!want.check && passesOnlyFiles(want.check))
  )
}

/** The kinds of an input, with those that a schema's own first step passes its value on to. */
export function kindsBehind(input: Input): Input {
  return input.flatMap((want) =>
    want.kind === 'any' && want.becomes && !isFileWant(want) ? kindsBehind(want.becomes) : [want],
  )
}

/** The kinds of the items of an input's lists. */
export function itemKindsOf(input: Input): Input {
  const lists = input.flatMap((want) => ('items' in want ? [want.items()] : []))
  return kindsBehind(lists.flatMap(({ first, rest }) => [...first.flat(), ...rest]))
}

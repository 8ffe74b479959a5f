// Whether a schema accepts files.

import { isThenable } from '../index.js'
import { isAny, isArray, itemsIn, type Input, type TypeNode } from './input.js'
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

/** Whether a type is a file. It may run the schema's own check, so call it only for a form's fields. */
export function isFileNode(node: TypeNode): boolean {
  return (
    node.kind === 'file' || (node.kind === 'any' && !!node.check && passesOnlyFiles(node.check))
  )
}

/** Whether an input is known to accept files and nothing else. */
export function isOnlyFiles(input: Input): boolean {
  return input.length > 0 && input.every(({ kind }) => kind === 'file')
}

/** The types of an input, where a step that accepts anything is replaced by the step after it. */
export function kindsBehind(input: Input): Input {
  return input.flatMap((node) =>
    isAny(node) && node.pipesTo && !isFileNode(node) ? kindsBehind(node.pipesTo) : [node],
  )
}

/** The types of the items of an input's arrays. */
export function itemKindsOf(input: Input): Input {
  return kindsBehind(input.filter(isArray).flatMap(itemsIn))
}

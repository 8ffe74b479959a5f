// The results that `whenDone` follows and that a handler sends. Both must know them by the same test.

/** Whether a value is a Fetch `Response`. */
export function isResponse(value: any): value is Response {
  return typeof value?.arrayBuffer === 'function' && typeof value.status === 'number'
}

/** Whether a value is what a `function*` returns, sync or async. */
export function isGenerator(value: any): value is Generator | AsyncGenerator {
  const tag: unknown = value?.[Symbol.toStringTag]
  return tag === 'Generator' || tag === 'AsyncGenerator'
}

/**
 * A reader that gives up because of an error passes `{ [FAILURE]: error }` to `cancel` or `return`.
 * The stream has then failed, and was not merely cancelled.
 */
export const FAILURE: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.failure')

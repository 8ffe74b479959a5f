// The results that `whenDone` follows and a host is sent. Both must know them by the same test.

/** Whether a value is a Fetch `Response`. */
export function isResponse(value: any): value is Response {
  return typeof value?.arrayBuffer === 'function' && typeof value.status === 'number'
}

/** Whether a value is what a `function*` gives, sync or async. */
export function isGenerator(value: any): value is Generator | AsyncGenerator {
  const tag: unknown = value?.[Symbol.toStringTag]
  return tag === 'Generator' || tag === 'AsyncGenerator'
}

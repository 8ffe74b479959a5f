/** Memoizes a function of one object, such as a schema. Pass a `Map` if the keys may be primitives. */
export function once<Key, Value>(
  compute: (key: Key) => Value,
  cache: Pick<Map<any, Value>, 'get'> & { set(key: any, value: Value): unknown } = new WeakMap(),
): (key: Key) => Value {
  return (key) => {
    let value = cache.get(key)
    if (value === undefined) cache.set(key, (value = compute(key)))
    return value
  }
}

/** Computes one value on first use. */
export function lazily<Value extends object>(compute: () => Value): () => Value {
  let value: Value | undefined
  return () => (value ??= compute())
}

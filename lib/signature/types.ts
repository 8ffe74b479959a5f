/** One key of a destructured parameter. */
export interface ParameterKey {
  name: string
  /** Whether it has a default. */
  optional: boolean
  /** The default, where that is a literal. */
  default?: unknown
  /** The decorator that fills it. */
  suppliedBy?: string
}

/** One parameter of a function. An array pattern has neither `name` nor `keys`. */
export interface Parameter extends Omit<ParameterKey, 'name'> {
  name?: string
  /** The keys of an object pattern. */
  keys?: ParameterKey[]
  rest?: true
}

/** A function's parameters, in order. */
export type Signature = Parameter[]

/** Where a named value sits among a function's arguments. */
export interface Place {
  /** The position of the argument. */
  readonly index: number
  /** The key within that argument, unless the value is the argument itself. */
  readonly key?: string | undefined
  /** Reads the value from an array of arguments. */
  get(args: readonly unknown[]): unknown
  /** Writes it into the array. An object in the array is replaced by a copy, and never changed. */
  set(args: unknown[], value: unknown): void
}

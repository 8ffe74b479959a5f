// The types that a schema accepts, in terms that are the same for every library. Standard Schema
// can only validate, and trying a value tells too little: a `catch` or a coercion accepts anything.

import { lazily } from './once.js'

interface BaseNode {
  /** Set if the schema transforms the value: the types that its next step accepts. */
  readonly pipesTo?: Input | undefined
  /** Set with `becomes`: the types that come out of the last step. */
  readonly output?: Input | undefined
  /** Whether a wrapper such as `optional` or `default` handles an absent value. */
  readonly isOptional?: boolean | undefined
  /** Set where the library's internals were not as expected. */
  readonly isUnreadable?: boolean | undefined
  /** Set where `pipesTo` is the schema's own description of its input. */
  readonly isDescribed?: boolean | undefined
  /** The only values that it accepts. */
  readonly values?: readonly unknown[] | undefined
  /** Whether it converts any other value to this type, as JavaScript would. */
  readonly coerces?: boolean | undefined
}

/** A type that has no parts. */
export interface ScalarNode extends BaseNode {
  readonly kind: 'any' | 'string' | 'number' | 'bigint' | 'boolean' | 'date' | 'map' | 'file'
  /** The user's own predicate, where nothing else is known of the type. */
  readonly check?: ((value: unknown) => unknown) | undefined
}

/** An array, a tuple or a set. Its items are read on demand, since a schema may be recursive. */
export interface ArrayNode extends BaseNode {
  readonly kind: 'array' | 'set'
  readonly items: () => { readonly first: readonly Input[]; readonly rest: Input }
}

/** An object. Its keys are read on demand too. */
export interface ObjectNode extends BaseNode {
  readonly kind: 'object'
  /** The library's own value for each key. In zod and valibot, each is a schema. */
  readonly shape: Readonly<Record<string, unknown>>
  readonly keys: () => [key: string, input: Input][]
  /** What it accepts under other keys, unless it ignores them. Empty if it rejects them. */
  readonly others: () => Input | undefined
}

/** One type that a schema accepts. */
export type TypeNode = ScalarNode | ArrayNode | ObjectNode

/** The union of the types that a schema accepts, without `null` and `undefined`. */
export type Input = readonly TypeNode[]

/** Reads the input of one of a library's own nodes. */
export type InputReader = (node: any) => Input

/** The input of a schema that tells nothing about itself. */
export const ANYTHING: Input = [{ kind: 'any' }]

/** The output of a transform that no schema follows. */
export const UNKNOWN_OUTPUT: ScalarNode = { kind: 'any' }

export const isAny = (node: TypeNode): boolean => node.kind === 'any'
export const isArray = (node: TypeNode): node is ArrayNode => 'items' in node
export const isObject = (node: TypeNode): node is ObjectNode => node.kind === 'object'

/** The types of all the items of an array. */
export function itemsIn({ items }: ArrayNode): Input {
  const { first, rest } = items()
  return [...first.flat(), ...rest]
}

/** The types of an input, where a schema that has only a description is taken at its word. */
export function asDescribed(input: Input): Input {
  return input.flatMap((node) => (node.isDescribed ? node.pipesTo! : node))
}

/** Whether an input may accept a string as it is. */
export function acceptsString(input: Input, text: string): boolean {
  return input.some(
    (node) => isAny(node) || (node.kind === 'string' && (node.values?.includes(text) ?? true)),
  )
}

/** The input of a schema that accepts the instances of a class. */
export function instancesOf(type: Function): Input {
  if (type === Date) return [{ kind: 'date' }]
  return type === globalThis.File || type === globalThis.Blob ? [{ kind: 'file' }] : ANYTHING
}

/** The input of an enum or a literal. */
export function oneOf(members: Iterable<unknown>): Input {
  const all = [...members]
  return (['string', 'number', 'bigint', 'boolean'] as const).flatMap((type): TypeNode[] => {
    const values = all.filter((value) => typeof value === type)
    return values.length > 0 ? [{ kind: type, values }] : []
  })
}

/** The input of an array, or of a tuple with these first items, from a library's own nodes. */
export function arrayOf(
  inputOf: InputReader,
  rest: unknown,
  first: readonly unknown[] = [],
  kind: ArrayNode['kind'] = 'array',
): Input {
  const items = lazily(() => ({
    first: first.map((node) => inputOf(node)),
    rest: rest ? inputOf(rest) : [],
  }))
  return [{ kind, items }]
}

/**
 * The input of an object, from a library's own nodes. `rest` is the node for other keys, or else
 * whether it accepts them. Without `rest`, it ignores them.
 */
export function objectOf(inputOf: InputReader, shape: ObjectNode['shape'], rest?: unknown): Input {
  const keys: ObjectNode['keys'] = lazily(() =>
    Object.entries(shape).map(([key, node]) => [key, inputOf(node)]),
  )
  function others(): Input | undefined {
    if (typeof rest === 'boolean') return rest ? ANYTHING : []
    return rest ? inputOf(rest) : undefined
  }
  return [{ kind: 'object', shape, keys, others }]
}

/** An input that the schema goes on to transform. `last` is the input of its last step. */
export function piped(input: Input, next: Input = [UNKNOWN_OUTPUT], last: Input = next): Input {
  const output = outputOf(last)
  return input.map((node) => ({ ...node, pipesTo: (!isAny(node) && node.pipesTo) || next, output }))
}

/** The types that a schema returns, for those that it accepts. */
export function outputOf(input: Input): Input {
  return input.flatMap((node) => node.output ?? [node])
}

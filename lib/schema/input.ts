// What a schema takes, in terms that are the same for every library. Standard Schema itself can
// only validate, and trying a value tells too little: a `catch` or a coercion accepts anything.

import { lazily, once } from './once.js'

interface Changing {
  /** Set if the schema's own code changes the value: what it must be after that. */
  readonly becomes?: Input | undefined
  /** Set with `becomes`: what it is after the last such change. */
  readonly gives?: Input | undefined
}

/** One kind of value that is not taken apart. */
export interface ScalarWant extends Changing {
  readonly kind: 'any' | 'text' | 'number' | 'bigint' | 'boolean' | 'date' | 'map' | 'file'
  /** The only values that it takes. */
  readonly only?: readonly unknown[] | undefined
  /** Whether it turns any other value into this kind, as JavaScript would. */
  readonly coerces?: boolean | undefined
  /** The user's own test, where that is all that is known of the kind. */
  readonly check?: ((value: unknown) => unknown) | undefined
}

/** An array, a tuple or a set. Its items are found on demand, since a schema may contain itself. */
export interface ListWant extends Changing {
  readonly kind: 'list' | 'set'
  readonly items: () => { readonly first: readonly Input[]; readonly rest: Input }
}

/** An object. Its keys are found on demand too. */
export interface ObjectWant extends Changing {
  readonly kind: 'object'
  /** The library's own node for each key. In zod and valibot, each is a schema. */
  readonly shape: Readonly<Record<string, unknown>>
  readonly keys: () => [key: string, input: Input][]
  /** What it takes under other keys, unless it ignores them. Empty if it refuses them. */
  readonly others: () => Input | undefined
}

/** One kind of value that a schema takes. */
export type Want = ScalarWant | ListWant | ObjectWant

/**
 * All the kinds that a schema takes. Those that no text can spell, such as `null`, are left out.
 */
export type Input = readonly Want[]

/** The input of a schema that tells nothing of itself. */
export const ANYTHING: Input = [{ kind: 'any' }]

/** What a transform gives, where no schema follows it. */
export const UNTOLD: ScalarWant = { kind: 'any' }

/** Reads each of a library's nodes once, so that a schema which contains itself gives a cycle. */
export function remembering(inputOf: (node: any) => Input): (node: any) => Input {
  const remembered = once(inputOf)
  // ArkType spells some nodes as names.
  const byName = new Map<string, Input>()
  return (node) => {
    if (typeof node !== 'string') return remembered(node)
    if (!byName.has(node)) byName.set(node, inputOf(node))
    return byName.get(node)!
  }
}

/** The input of a schema that takes the instances of a class. */
export function instancesOf(type: unknown): Input {
  if (type === Date) return [{ kind: 'date' }]
  return type && (type === globalThis.File || type === globalThis.Blob)
    ? [{ kind: 'file' }]
    : ANYTHING
}

/** The input of an enum or a literal. */
export function oneOf(values: Iterable<unknown>): Input {
  const all = [...values]
  return (['string', 'number', 'bigint', 'boolean'] as const).flatMap((type): Want[] => {
    const only = all.filter((value) => typeof value === type)
    return only.length > 0 ? [{ kind: type === 'string' ? 'text' : type, only }] : []
  })
}

/** The input of an array, or of a tuple with these first items, from a library's own nodes. */
export function listOf<Node>(
  inputOf: (node: Node) => Input,
  rest: Node | null | undefined,
  first: readonly Node[] = [],
  kind: ListWant['kind'] = 'list',
): Input {
  const items = lazily(() => ({
    first: first.map((node) => inputOf(node)),
    rest: rest ? inputOf(rest) : [],
  }))
  return [{ kind, items }]
}

/** The input of an object, from a library's own nodes. */
export function objectOf<Node>(
  inputOf: (node: Node) => Input,
  shape: Record<string, Node>,
  others: ObjectWant['others'],
): Input {
  const keys: ObjectWant['keys'] = lazily(() =>
    Object.entries(shape).map(([key, node]) => [key, inputOf(node)]),
  )
  return [{ kind: 'object', shape, keys, others }]
}

/** An input that the schema's own code goes on to change. `last` is the step that gives the output. */
export function changed(input: Input, becomes: Input = [UNTOLD], last: Input = becomes): Input {
  const gives = outputOf(last)
  return input.map((want) => ({
    ...want,
    becomes: want.becomes && want.kind !== 'any' ? want.becomes : becomes,
    gives,
  }))
}

/** The kinds that a schema gives, for those that it takes. */
export function outputOf(input: Input): Input {
  return input.flatMap((want) => want.gives ?? [want])
}

import { DecorationError, listed } from '../errors.js'
import { isObject, isPlainObject, put } from '../values.js'
import type { Parameter, Place, Signature } from './types.js'

// Bundlers add digits to a name that shadows another, so `options2` is still the options object.
const OPTIONS_NAME = /^(?:options|opts|kwargs|config)\$?\d*$/
const RENAMING = /^\$?\d+$/

const FIX = 'state the names with parameters() below the decorator, or destructure'

/** Where the value of a name goes. */
export interface Slot {
  readonly name: string
  readonly parameter: Parameter
  readonly index: number
  /** Whether the value is a key of the argument, and not the argument itself. */
  readonly keyed: boolean
  /** Whether an argument that has to be created starts out as `{}`. */
  readonly startsEmpty: boolean
  /** Begins an error message about it. */
  readonly who: string
}

/** Finds the slot of a name: a parameter, else a destructured key, else the options object. */
export function findSlot(signature: Signature = [], name: string, who: string): Slot {
  const named = signature.findIndex((parameter) => parameter.name === name)
  const keyed = named < 0
  const index = keyed ? holderOf(signature, name, who) : named
  const parameter = signature[index]!
  const startsEmpty = !parameter.optional || isEmptyObject(parameter.default)
  return { name, parameter, index, keyed, startsEmpty, who }
}

/** The position of the argument that takes a name as its key. */
function holderOf(signature: Signature, name: string, who: string): number {
  const index = signature.findIndex(({ keys }) => keys?.some((key) => key.name === name))
  if (index >= 0) return index

  const renamed = renamedFrom(signature, name)
  if (renamed) {
    throw new DecorationError(
      'RENAMED_PARAMETER',
      `${who}: a bundler may have renamed "${name}" to "${renamed.name}"; ${FIX}`,
    )
  }

  if (endsInOptions(signature)) return signature.length - 1
  throw new DecorationError(
    'NO_PLACE',
    `${who}: no place for "${name}" in the parameters ${listed(signature.map(formatParameter))}; ${FIX}`,
  )
}

/** The parameter to which a bundler may have renamed a name. */
export function renamedFrom(signature: Signature, name: string): Parameter | undefined {
  return signature.find(
    ({ name: other, keys }) =>
      !keys && other?.startsWith(name) && RENAMING.test(other.slice(name.length)),
  )
}

/** Whether the last parameter takes the names that have no other place. */
export function endsInOptions(signature: Signature): boolean {
  const last = signature.at(-1)
  if (!last || last.rest) return false
  return !!last.keys || isEmptyObject(last.default) || OPTIONS_NAME.test(last.name ?? '')
}

function isEmptyObject(value: unknown): boolean {
  return isPlainObject(value) && Object.keys(value).length === 0
}

function formatParameter({ name, keys, rest }: Parameter): string {
  const binding = name ?? (keys ? `{ ${keys.map((key) => key.name).join(', ')} }` : '[…]')
  return rest ? `...${binding}` : binding
}

/** A slot as the public sees it. */
export function placeAt(slot: Slot): Place {
  return {
    index: slot.index,
    key: slot.keyed ? slot.name : undefined,
    get: (args) => read(slot, args),
    set: (args, value) => fill(slot, args, value),
  }
}

/** The value that the arguments have in a slot. */
export function read({ name, parameter, index, keyed }: Slot, args: readonly unknown[]): unknown {
  if (index >= args.length) return undefined
  if (parameter.rest) return args.slice(index)
  const arg = args[index]
  if (!keyed) return arg
  // `toString` and its like are on every object, and were not given by the caller.
  const given = isObject(arg) && (Object.hasOwn(arg, name) || !(name in Object.prototype))
  return given ? (arg as Record<string, unknown>)[name] : undefined
}

/** Writes a value into the arguments. An object among them is replaced, never changed. */
export function fill(slot: Slot, args: unknown[], value: unknown): void {
  const { name, parameter, index, keyed, who } = slot
  if (parameter.rest && !Array.isArray(value)) {
    throw new DecorationError('BAD_ARGUMENT', `${who}: ...${name} must be an array`, { got: value })
  }
  const arg = keyed ? withKey(slot, args[index], value) : value
  while (args.length < index) args.push(undefined)
  if (parameter.rest) args.splice(index, Infinity, ...(arg as unknown[]))
  else args[index] = arg
}

/** A copy of the arguments that has a value in a slot. */
export function withValue(slot: Slot, args: readonly unknown[], value: unknown): unknown[] {
  // Usually the caller has left out the last argument, and a literal is faster than growing a copy.
  if (slot.keyed && slot.index === args.length && args.length < 3) {
    const last = withKey(slot, undefined, value)
    return args.length === 0
      ? [last]
      : args.length === 1
        ? [args[0], last]
        : [args[0], args[1], last]
  }
  const copy = args.slice()
  fill(slot, copy, value)
  return copy
}

/** A copy of an argument that has the value at the slot's key. */
export function withKey(slot: Slot, arg: unknown, value: unknown): object {
  if (arg === undefined && slot.startsEmpty) {
    const created = {}
    put(created, slot.name, value)
    return created
  }
  const source: any = containerOf(slot, arg)
  const plain = isPlainObject(source)
  // V8 is many times slower to add a key to a literal that begins with a spread.
  const copy = { __proto__: Object.prototype, ...source }
  // An instance's getters may read private fields, which no copy has, so they are read up front.
  if (!plain) for (const { name } of slot.parameter.keys ?? []) put(copy, name, source[name])
  put(copy, slot.name, value)
  return plain ? copy : Object.setPrototypeOf(copy, Object.getPrototypeOf(source))
}

/** The object that the function would see, had nothing been added. */
function containerOf({ name, parameter, index, who }: Slot, arg: unknown): object {
  if (arg === undefined && parameter.optional && !('default' in parameter)) {
    throw new DecorationError(
      'LOST_DEFAULT',
      `${who}: setting "${name}" would lose the default of ${formatParameter(parameter)}; write it as a literal`,
    )
  }
  const given = arg ?? parameter.default ?? {}
  if (!isObject(given)) {
    throw new DecorationError(
      'BAD_ARGUMENT',
      `${who}: argument ${index + 1} must be an object for "${name}"`,
      { got: given },
    )
  }
  return given === arg ? given : structuredClone(given)
}

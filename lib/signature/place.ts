import { DecorationError, listed } from '../errors.js'
import { isObject, isPlainObject } from '../values.js'
import type { Parameter, Place, Signature, Writable } from './types.js'

// Bundlers add digits to a name that shadows another, so `options2` is still the options object.
const OPTIONS_NAME = /^(?:options|opts|kwargs|config)\$?\d*$/
const RENAMING = /^\$?\d+$/

const CURE = 'state the names with parameters() beneath this decorator, or destructure'

/** Finds the place of a name: a parameter, else a destructured key, else the options object. */
export function findPlace(signature: Signature = [], name: string, who: string): Writable {
  const named = signature.findIndex((parameter) => parameter.name === name)
  if (named >= 0) return signature[named]!.rest ? restPlace(named, name, who) : argumentPlace(named)

  const keyed = signature.findIndex(({ keys }) => keys?.some((key) => key.name === name))
  if (keyed >= 0) return keyPlace(signature[keyed]!, keyed, name, who)

  const renamed = signature.find(
    (other) => other.name?.startsWith(name) && RENAMING.test(other.name.slice(name.length)),
  )
  if (renamed) {
    throw new DecorationError(
      'RENAMED_PARAMETER',
      `${who}: no parameter "${name}", but a bundler may have renamed it to "${renamed.name}"; ${CURE}`,
    )
  }

  const last = signature.at(-1)
  if (last && isOptionsObject(last)) return keyPlace(last, signature.length - 1, name, who)
  throw new DecorationError(
    'NO_PLACE',
    `${who}: no place for "${name}" among the parameters ${listed(signature.map(spelled))}; ${CURE}`,
  )
}

/** Whether a parameter, standing last, takes the names that have no other place. */
function isOptionsObject({ name = '', keys, rest, default: fallback }: Parameter): boolean {
  const emptyDefault = isPlainObject(fallback) && Object.keys(fallback).length === 0
  return !rest && (keys !== undefined || emptyDefault || OPTIONS_NAME.test(name))
}

function spelled({ name, keys, rest }: Parameter): string {
  const binding = name ?? (keys ? `{ ${keys.map((key) => key.name).join(', ')} }` : '[…]')
  return rest ? `...${binding}` : binding
}

/** Makes a place readable. An update by name has no need of that. */
export function withGet(signature: Signature, { index, key, set }: Writable): Place {
  function get(args: readonly unknown[]): unknown {
    if (signature[index]!.rest) return args.length > index ? args.slice(index) : undefined
    const arg = args[index]
    if (key === undefined) return arg
    // `toString` and its like are on every object, and were not given by the caller.
    const given = isObject(arg) && (Object.hasOwn(arg, key) || !(key in Object.prototype))
    return given ? (arg as Record<string, unknown>)[key] : undefined
  }
  return { index, key, get, set }
}

function put(args: unknown[], index: number, value: unknown): void {
  while (args.length < index) args.push(undefined)
  args[index] = value
}

function argumentPlace(index: number): Writable {
  return {
    index,
    set: (args, value) => put(args, index, value),
  }
}

function restPlace(index: number, name: string, who: string): Writable {
  return {
    index,
    set(args, value) {
      if (!Array.isArray(value)) {
        throw new DecorationError('BAD_ARGUMENT', `${who}: ...${name} takes an array`, {
          got: value,
        })
      }
      args.length = index
      args.push(...value)
    },
  }
}

function keyPlace(parameter: Parameter, index: number, key: string, who: string): Writable {
  /** The object that the function would see, had nothing been added. */
  function holder(arg: unknown): object {
    if (arg === undefined && parameter.optional && !('default' in parameter)) {
      throw new DecorationError(
        'LOST_DEFAULT',
        `${who}: making an argument for "${key}" would lose the default of ${spelled(parameter)}; write that default as a literal`,
      )
    }
    const given = arg ?? parameter.default ?? {}
    if (!isObject(given)) {
      throw new DecorationError(
        'BAD_ARGUMENT',
        `${who}: argument ${index + 1} must be an object to hold "${key}"`,
        { got: given },
      )
    }
    return given === arg || Object.keys(given).length === 0 ? given : structuredClone(given)
  }

  return {
    index,
    key,
    set(args, value) {
      const source = holder(args[index])
      const plain = isPlainObject(source)
      // A computed key defines a property, where assigning `__proto__` would set the prototype.
      const copy = { ...(plain ? source : readKeys(source, parameter)), [key]: value }
      put(args, index, plain ? copy : Object.setPrototypeOf(copy, Object.getPrototypeOf(source)))
    },
  }
}

/** An instance's getters may read private fields, which no copy has, so they are read up front. */
function readKeys(instance: object, { keys = [] }: Parameter): object {
  const read = keys.map(({ name }) => [name, Reflect.get(instance, name)])
  return { ...instance, ...Object.fromEntries(read) }
}

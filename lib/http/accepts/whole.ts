// Where the output of one object schema goes among a handler's arguments.

import { DecorationError, layerLabel, layersOf, type AnyFunction, type Place } from '../../index.js'
import { copyOf } from '../values/defaults.js'
import type { ObjectSchema } from '../values/object.js'
import type { Roles } from './roles.js'

/** A query parameter's name, with its place. */
export interface Placed {
  readonly name: string
  readonly place: Place
}

/** The output goes to the last parameter, and each of its values to a parameter of that name. */
export function placeOfOutput(
  fn: AnyFunction,
  whole: ObjectSchema,
  roles: Roles,
  placed: Placed[],
): Place {
  const { holder, signature } = roles
  const index = holder ?? 0
  const held = holder === undefined ? undefined : heldPart(fn, whole, roles)
  const around = signature[index]?.default as object | undefined

  function set(args: unknown[], output: any): void {
    if (held)
      args[index] = around ? { ...(copyOf(around) as object), ...held(output) } : held(output)
    for (const { name, place } of placed) {
      if (output?.[name] !== undefined) place.set(args, output[name])
    }
  }
  return { index, set, get: (args) => args[index] }
}

/**
 * What the last parameter gets of the output. A schema that lets unknown keys through would let a
 * client set what an inner decorator supplies, so above one, only the named keys are passed.
 */
function heldPart(fn: AnyFunction, whole: ObjectSchema, roles: Roles): (output: any) => object {
  if (!whole.others?.length || layersOf(fn).length === 0) return (output) => output
  if (!roles.signature[roles.holder!]!.keys) {
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel('acceptsGET', fn.name)}: the schema lets unknown keys through, so a client could set what an inner decorator supplies; destructure the last parameter`,
    )
  }
  const named = new Set([...whole.keys.keys(), ...roles.undeclared.map(({ name }) => name)])
  return (output) => Object.fromEntries(Object.entries(output).filter(([key]) => named.has(key)))
}

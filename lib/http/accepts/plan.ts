// Decides, once for each handler, how its query is read and where each value goes.

import { placeOf } from '../../index.js'
import type { AnyFunction, Parameter, Place, Signature } from '../../index.js'
import type { Declaration } from '../values/declaration.js'
import { fieldOf, type OwnDefault } from '../values/field.js'
import { partOfFields, partOfObject, type Part } from '../values/part.js'
import { stemOf } from './names.js'
import { rolesIn, type Reserved, type Roles } from './roles.js'
import { placeOfOutput, type Placed } from './whole.js'

interface Binding {
  readonly part: Part
  /** Where each of the part's values goes. */
  readonly places: readonly Place[]
}

/** All that is known of a handler before a call. */
export interface Plan extends Roles, Binding {
  /** The names of the query parameters. */
  readonly names: readonly string[]
  /** The declared names whose positions NestJS fills, and which are therefore not bound. */
  readonly contested: readonly string[]
  /** The place of an undeclared key `params`. */
  readonly routeParams: Place | undefined
}

/** Plans a handler, and throws if a value would have no place. */
export function planFor(fn: AnyFunction, declaration: Declaration, reserved: Reserved = {}): Plan {
  const roles = rolesIn(fn, declaration, reserved)
  const { fields, whole } = declaration
  const undeclared = roles.undeclared.map(({ name }) => name)
  const names = [...undeclared, ...fields.keys()]

  // An object schema's keys need no places of their own if its output has one, or has other keys.
  const isPlaced = (name: string): boolean =>
    !whole ||
    (roles.holder === undefined && !whole.reshapes) ||
    roles.signature.some((parameter) => parameter.name === name)
  const all = names
    .filter(isPlaced)
    .map((name): Placed => ({ name, place: settablePlace(fn, name) }))
  const isContested = ({ place }: Placed): boolean => reserved.owned?.includes(place.index) ?? false
  const placed = all.filter((one) => !isContested(one))

  const binding: Binding = whole
    ? { part: partOfObject(whole), places: [placeOfOutput(fn, whole, roles, placed)] }
    : bindEach(roles.signature, fields, placed)

  return {
    ...roles,
    ...binding,
    names,
    contested: all.filter(isContested).map(({ name }) => name),
    routeParams: roles.hasParams ? settablePlace(fn, 'params') : undefined,
  }
}

/** A bound call makes every argument, so one that cannot be made is known to fail already now. */
function settablePlace(fn: AnyFunction, name: string): Place {
  const place = placeOf(fn, name, 'acceptsGET')
  place.set([], [])
  return place
}

function bindEach(
  signature: Signature,
  declared: Declaration['fields'],
  placed: Placed[],
): Binding {
  placed.sort((a, b) => rankOf(signature, a) - rankOf(signature, b))
  const fields = placed.map(({ name, place }) => {
    const options = declared.get(name)
    const own = ownDefault(signature[place.index]!, place.key)
    const otherKey = options || place.key !== undefined ? undefined : stemOf(signature, name)
    return { ...fieldOf('acceptsGET', name, options ?? {}, own), otherKey }
  })
  return { part: partOfFields(fields), places: placed.map(({ place }) => place) }
}

/** A key's default is its own, or else that of the object around it: `{ limit } = { limit: 5 }`. */
function ownDefault(parameter: Parameter, key: string | undefined): OwnDefault {
  if (key === undefined) return parameter
  const around = new Map(Object.entries(parameter.default ?? {}))
  if (around.has(key)) return { optional: true, default: around.get(key) }
  return parameter.keys?.find(({ name }) => name === key) ?? { optional: false }
}

/** Problems are reported in the order of the handler's parameters. */
function rankOf(signature: Signature, { name, place }: Placed): number {
  const keys = signature[place.index]!.keys ?? []
  const position = keys.findIndex((key) => key.name === name)
  return place.index + (position < 0 ? keys.length : position) / (keys.length + 1)
}

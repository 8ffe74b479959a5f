// Decides, once for each handler, which parameters are the query's and which are the host's.

import {
  DecorationError,
  layerLabel,
  placeOf,
  signatureOf,
  type AnyFunction,
  type Parameter,
  type ParameterKey,
  type Place,
  type Signature,
} from '../index.js'
import { pickerFor, withoutDigits } from './calls.js'
import { readerOf, type Reader } from './field.js'
import type { HostArgs } from './hosts.js'
import type { LongForm } from './types.js'

export interface Field {
  readonly name: string
  /** Its key in the query. */
  readonly key: string
  /** The key to fall back on, where a bundler may have added digits to the name. */
  readonly stem: string | undefined
  readonly place: Place
  readonly read: Reader
}

export interface HostParameter {
  readonly index: number
  readonly pick: (args: HostArgs) => unknown
}

export interface Plan {
  readonly signature: Signature
  readonly fields: readonly Field[]
  readonly hostParameters: readonly HostParameter[]
  /** The place of an undeclared key `params`. */
  readonly routeParams: Place | undefined
}

type Declared = ReadonlyMap<string, LongForm>

export function planFor(fn: AnyFunction, declared: Declared): Plan {
  const signature = signatureOf(fn)
  if (!signature || signature[0]?.rest) throw unnamed(fn, 'its parameters cannot be read')

  const isFree = ({ name = '', suppliedBy }: Parameter | ParameterKey): boolean =>
    suppliedBy === undefined && !declared.has(name)
  const lastKeys = signature.at(-1)?.keys ?? []
  const hasParams = lastKeys.some((key) => key.name === 'params' && isFree(key))
  const queryKeys = lastKeys.filter(
    (key) => key.suppliedBy === undefined && !(hasParams && key.name === 'params'),
  )

  // A destructured last parameter holds the query, and leaves all before it to the host.
  const last = signature.length - 1
  const destructured = queryKeys.length > 0
  const undeclared = queryKeys.filter(isFree).map((key) => key.name)
  const hostParameters: HostParameter[] = []
  for (const [index, parameter] of signature.entries()) {
    const isObject = index === last && (parameter.keys || (index > 0 && endsInOptions(fn)))
    if (isObject || parameter.rest || !isFree(parameter)) continue

    const position = hostParameters.length
    const pick =
      destructured || index === 0
        ? (args: HostArgs) => args[position]
        : pickerFor(parameter.name ?? '')
    if (pick) hostParameters.push({ index, pick })
    else if (parameter.name) undeclared.push(parameter.name)
    else throw unnamed(fn, `parameter ${index + 1} has no name`)
  }

  const fields = [...undeclared, ...declared.keys()].map((name) =>
    fieldFor(fn, signature, name, declared),
  )
  const routeParams = hasParams ? makeablePlace(fn, 'params') : undefined
  return {
    signature,
    fields: fields.sort((a, b) => rankOf(signature, a) - rankOf(signature, b)),
    hostParameters,
    routeParams,
  }
}

/** The options object is where a name goes that has no other place. */
function endsInOptions(fn: AnyFunction): boolean {
  try {
    return placeOf(fn, 'no such name').key !== undefined
  } catch {
    return false
  }
}

/** A bound call makes every argument, so one that cannot be made is known to fail already now. */
function makeablePlace(fn: AnyFunction, name: string): Place {
  const place = placeOf(fn, name, 'acceptsGET')
  place.set([], [])
  return place
}

function fieldFor(fn: AnyFunction, signature: Signature, name: string, declared: Declared): Field {
  const form = declared.get(name)
  const place = makeablePlace(fn, name)
  return {
    name,
    key: form?.alias ?? name,
    stem: form || place.key !== undefined ? undefined : stemOf(signature, name),
    place,
    read: readerOf(name, form ?? {}, ownDefault(signature[place.index]!, place.key)),
  }
}

/** A key's default is its own, or else that of the object around it: `{ limit } = { limit: 5 }`. */
function ownDefault(parameter: Parameter, key: string | undefined): Omit<ParameterKey, 'name'> {
  if (key === undefined) return parameter
  const around = new Map(Object.entries(parameter.default ?? {}))
  if (around.has(key)) return { optional: true, default: around.get(key) }
  return parameter.keys?.find(({ name }) => name === key) ?? { optional: false }
}

/** `page` for a lone `page2`. Beside `line1`, a `line2` is taken to be meant. */
function stemOf(signature: Signature, name: string): string | undefined {
  const stem = withoutDigits(name)
  const siblings = signature.filter((parameter) => withoutDigits(parameter.name) === stem)
  return stem !== name && siblings.length === 1 ? stem : undefined
}

/** Problems are reported in the order of the handler's parameters. */
function rankOf(signature: Signature, { name, place }: Field): number {
  const keys = signature[place.index]!.keys ?? []
  const position = keys.findIndex((key) => key.name === name)
  return place.index + (position < 0 ? keys.length : position) / (keys.length + 1)
}

function unnamed(fn: AnyFunction, fault: string): DecorationError {
  return new DecorationError(
    'NO_PLACE',
    `${layerLabel('acceptsGET', fn.name)}: ${fault}; state the names with parameters() beneath this decorator`,
  )
}

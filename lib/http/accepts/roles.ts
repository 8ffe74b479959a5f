// Decides which of a handler's parameters are the query's, and which are the framework's.

import { DecorationError, layerLabel, placeOf, signatureOf } from '../../index.js'
import type { AnyFunction, Parameter, ParameterKey, Signature } from '../../index.js'
import type { Declaration } from '../values/declaration.js'
import { pickerFor, type Picker } from './names.js'

/** What a framework says of a handler's parameters, beyond what holds for all frameworks. */
export interface Reserved {
  /** The positions that NestJS fills. No other is the framework's then. */
  readonly owned?: readonly number[] | undefined
  /** One more name for the response. */
  readonly responseName?: string | undefined
}

/** A parameter that gets a value of the framework's. */
export interface FrameworkParameter {
  readonly index: number
  readonly pick: Picker
}

/** Whose each parameter is. A declared name is always the query's. */
export interface Roles {
  readonly signature: Signature
  readonly frameworkParameters: readonly FrameworkParameter[]
  /** The parameters and keys that are the query's without being declared. */
  readonly undeclared: readonly ParameterKey[]
  /** The position of the last parameter, if that takes the values as one object. */
  readonly holder: number | undefined
  /** Whether an undeclared key `params` asks for the route's params. */
  readonly hasParams: boolean
}

/** Reads a handler's signature, and throws if that has not the names that are needed. */
export function rolesIn(
  fn: AnyFunction,
  { fields, whole }: Declaration,
  reserved: Reserved,
): Roles {
  const signature = signatureOf(fn)
  if (!signature || signature[0]?.rest) throw unnamed(fn, 'its parameters cannot be read')

  const { owned, responseName } = reserved
  const isFree = ({ name = '', suppliedBy }: Parameter): boolean =>
    suppliedBy === undefined && !fields.has(name)
  const last = signature.length - 1
  const lastKeys = owned?.includes(last) ? [] : (signature[last]?.keys ?? [])
  const hasParams = lastKeys.some((key) => key.name === 'params' && isFree(key))
  const queryKeys = lastKeys.filter(
    (key) => key.suppliedBy === undefined && !(hasParams && key.name === 'params'),
  )

  const takesWhole = whole !== undefined && namesWholeOutput(signature, isFree)
  const endsInObject = signature[last]?.keys || takesWhole || (last > 0 && endsInOptions(fn))
  const holder = endsInObject && !owned?.includes(last) ? last : undefined
  // A last parameter that holds the query leaves those before it to the framework.
  const isInOrder = queryKeys.length > 0 || (takesWhole && holder !== undefined)

  const undeclared = queryKeys.filter(isFree)
  const frameworkParameters: FrameworkParameter[] = []

  function pickerOf(parameter: Parameter, index: number): Picker | undefined {
    if (owned?.includes(index)) return ({ given }) => given[index]
    const isRequest = index === 0 && !owned
    if (!isRequest && hasQueryDefault(parameter)) return undefined
    if (!isRequest && !isInOrder) return pickerFor(parameter.name, responseName)
    const position = frameworkParameters.length
    return owned ? () => undefined : ({ args }) => args[position]
  }

  for (const [index, parameter] of signature.entries()) {
    const isTaken = index === holder || parameter.rest || !isFree(parameter)
    if (isTaken && !owned?.includes(index)) continue
    const pick = pickerOf(parameter, index)
    if (pick) frameworkParameters.push({ index, pick })
    else if (parameter.name) undeclared.push({ ...parameter, name: parameter.name })
    else throw unnamed(fn, `parameter ${index + 1} has no name`)
  }
  return { signature, frameworkParameters, undeclared, holder, hasParams }
}

/**
 * No framework passes a string, a number, a boolean or an array, so `next = '/'` is no function of the framework's.
 */
function hasQueryDefault({ name, default: value }: Parameter): boolean {
  return (
    name !== undefined &&
    (Array.isArray(value) || (value !== undefined && typeof value !== 'object'))
  )
}

/**
 * Whether the last parameter, as in `(request, query)`, can only mean an object schema's output.
 */
function namesWholeOutput(
  signature: Signature,
  isFree: (parameter: Parameter) => boolean,
): boolean {
  const last = signature.at(-1)
  if (!last?.name || last.rest || signature.length < 2) return false
  const namesNoKey = signature.every((parameter) => parameter.suppliedBy || isFree(parameter))
  return namesNoKey && isFree(last) && !pickerFor(last.name) && !hasQueryDefault(last)
}

/** The options object is where a name goes that has no other place. */
function endsInOptions(fn: AnyFunction): boolean {
  try {
    return placeOf(fn, 'no such name').key !== undefined
  } catch {
    return false
  }
}

function unnamed(fn: AnyFunction, problem: string): DecorationError {
  return new DecorationError(
    'NO_PLACE',
    `${layerLabel('acceptsGET', fn.name)}: ${problem}; state the names with parameters() below this decorator`,
  )
}

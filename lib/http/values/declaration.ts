// Checks what a user has declared for one part of a request.

import type { DecorationError } from '../../index.js'
import { isSchema } from '../../schema/standard.js'
import { badParams } from '../misuse.js'
import { objectSchemaOf, type ObjectSchema } from './object.js'
import { SCALARS } from './scalars.js'
import { BOOLEAN, checkSettings, isSettings } from './settings.js'
import type { LongForm } from './types.js'

/** A type for each name, or one object schema for them all. */
export interface Declaration {
  /** The options of each declared name. The keys of an object schema have none. */
  readonly fields: ReadonlyMap<string, LongForm>
  readonly whole?: ObjectSchema | undefined
}

const itemOf = (type: unknown): unknown =>
  Array.isArray(type) && type.length === 1 ? type[0] : type
const isType = (type: unknown): boolean => SCALARS.has(itemOf(type)) || isSchema(itemOf(type))

/** The error for a file that is declared outside a form. */
export function misplacedFile(who: string): DecorationError {
  const fix = 'declare it as in endpoint({ form: { avatar: File } })'
  return badParams(`${who}: only a form can hold a file; ${fix}`)
}

/** Checks what `types` says of one name, and returns it as options. */
function optionsOf(who: string, declared: unknown): LongForm {
  const options = isSettings(declared) ? declared : { type: declared ?? null }
  if (options.type && itemOf(options.type) === globalThis.File) throw misplacedFile(who)
  checkSettings(who, options, {
    type: [
      isType,
      'String, Number, Integer, Boolean, Date, BigInt, a Standard Schema, or one of them in [ ]',
    ],
    alias: [(alias) => typeof alias === 'string', 'a string'],
    split: [(split) => typeof split === 'string' && split !== '', 'a separator such as ","'],
    default: [() => options.required !== true, 'left out where it is required'],
    required: BOOLEAN,
  })
  return options
}

/** Reads the types that a user has given. `who` begins the message of an error. */
export function declarationOf(who: string, types: unknown): Declaration {
  const whole = isSchema(types) ? objectSchemaOf(types) : undefined
  if (whole) return { whole, fields: new Map([...whole.keys.keys()].map((key) => [key, {}])) }
  if (!isSettings(types)) {
    throw badParams(
      `${who}: the types must be a plain object with one type or schema for each name, or the schema of an object with keys`,
      isSchema(types) ? undefined : { got: types },
    )
  }
  const entries = Object.entries(types).map(
    ([name, type]) => [name, optionsOf(`${who}: "${name}"`, type)] as const,
  )
  return { fields: new Map(entries) }
}

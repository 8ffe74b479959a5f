// What a config declares: the parts of the request, and the names that they give the function.

import { DecorationError } from '../../index.js'
import type { PartName } from '../handlers/contract.js'
import { declarationOf } from '../values/declaration.js'
import { fieldOf } from '../values/field.js'
import { withFileSchemas } from '../values/files.js'
import { partOfFields, partOfObject, type Part } from '../values/part.js'
import type { EndpointConfig } from './config.js'
import { refuseFilesIn, refuseFilesInBody } from './misplaced-files.js'

/** One part of the request, as it is declared. */
export interface Declared {
  readonly in: PartName
  readonly part: Part
  /** The name of each wanted key. An object schema that reshapes its output may give others. */
  readonly names: readonly string[]
}

/** The function's one argument. */
export type Values = Record<string, any>

/** The keys of the function's argument that no part may give. */
export const RESERVED: readonly string[] = ['body', 'request', 'response']

/** The key of a config that declares each part. */
export const SETTINGS = {
  path: 'path',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
  form: 'form',
} as const

/** A token of RFC 9110, which the name of a header, a cookie or a scheme must be. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/

const misuse = (message: string): DecorationError => new DecorationError('BAD_PARAMS', message)

/** The parts that a config declares. It throws if a name would have two meanings. */
export function declaredIn(who: string, config: EndpointConfig): Declared[] {
  const parts = (Object.keys(SETTINGS) as PartName[])
    .filter((name) => config[SETTINGS[name]])
    .map((name) => declare(`${who}: ${SETTINGS[name]}`, name, config[SETTINGS[name]]))

  if (config.body) refuseFilesInBody(`${who}: body`, config.body)

  const owners = new Map<string, string>()
  for (const { in: where, names } of parts) {
    for (const name of names) {
      const cure = `give it another name, with alias: '${name}'`
      if (RESERVED.includes(name) || name === '__proto__')
        throw misuse(`${who}: ${SETTINGS[where]}: the name "${name}" is reserved; ${cure}`)
      if (owners.has(name))
        throw misuse(
          `${who}: "${name}" is in both ${owners.get(name)} and ${SETTINGS[where]}; ${cure}`,
        )
      owners.set(name, SETTINGS[where])
    }
  }
  return parts
}

function declare(who: string, where: PartName, types: unknown): Declared {
  const { forms, whole } = declarationOf(who, where === 'form' ? withFileSchemas(types) : types)
  if (whole && (whole.keys.size === 0 || (whole.reshapes && whole.others?.length))) {
    throw misuse(
      `${who}: a client could choose the keys that this schema gives; use an object schema with fixed keys, or a type for each name`,
    )
  }
  const part = whole
    ? partOfObject(whole)
    : partOfFields([...forms].map(([name, form]) => fieldOf(who, name, form, { optional: false })))

  if (where !== 'form') refuseFilesIn(who, part)

  const unsendable = where === 'header' ? part.keys.find((key) => !TOKEN.test(key)) : undefined
  if (unsendable !== undefined) throw misuse(`${who}: no header can have the name "${unsendable}"`)
  return { in: where, part, names: [...forms.keys()] }
}

// What a config declares: the parts of the request, and the names under which the function gets them.

import { isThenable } from '../../index.js'
import { isOnlyFiles } from '../../schema/files.js'
import type { Input } from '../../schema/input.js'
import { inputOf } from '../../schema/libraries.js'
import { placesIn } from '../../schema/places.js'
import { pathOf, type StandardSchema } from '../../schema/standard.js'
import { badParams } from '../misuse.js'
import { declarationOf, misplacedFile } from '../values/declaration.js'
import { fieldOf } from '../values/field.js'
import { withFileSchemas } from '../values/files.js'
import { partOfFields, partOfObject, type Part, type PartName } from '../values/part.js'
import type { FormTypes, QueryTypes } from '../values/types.js'
import { safeValidate } from '../values/validate.js'

/** A type for each name, or one object schema for them all. */
type PartTypes = QueryTypes | StandardSchema | undefined

/** The types of a request's values, by the part that they are sent in. */
export interface RequestTypes {
  /** The values of the route's `:names`. */
  path?: PartTypes
  query?: PartTypes
  /** A name is matched in any case. */
  headers?: PartTypes
  cookies?: PartTypes
  /** The values of a urlencoded or multipart body, which may be files: `{ avatar: File }`. */
  form?: FormTypes | StandardSchema | undefined
  /** The schema of a JSON body, whose output is the key `body`. */
  body?: StandardSchema | undefined
}

/** One part of the request, as it is declared. */
export interface Declared {
  readonly in: PartName
  readonly part: Part
  /** The name of each declared key. An object schema that reshapes its output may return others. */
  readonly names: readonly string[]
}

/** The function's one argument. */
export type Values = Record<string, any>

/** The keys of the function's argument that no part may declare. */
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

/** The parts that a config declares. It throws if a name would have two meanings. */
export function declaredIn(who: string, config: RequestTypes): Declared[] {
  const parts = (Object.keys(SETTINGS) as PartName[])
    .filter((name) => config[SETTINGS[name]])
    .map((name) => declare(`${who}: ${SETTINGS[name]}`, name, config[SETTINGS[name]]))

  if (config.body) assertNoFilesInBody(`${who}: body`, config.body)

  const owners = new Map<string, string>()
  for (const { in: where, names } of parts) {
    for (const name of names) {
      const fix = `give it another name, with alias: '${name}'`
      if (RESERVED.includes(name) || name === '__proto__')
        throw badParams(`${who}: ${SETTINGS[where]}: the name "${name}" is reserved; ${fix}`)
      if (owners.has(name))
        throw badParams(
          `${who}: "${name}" is in both ${owners.get(name)} and ${SETTINGS[where]}; ${fix}`,
        )
      owners.set(name, SETTINGS[where])
    }
  }
  return parts
}

function declare(who: string, where: PartName, types: unknown): Declared {
  const { fields, whole } = declarationOf(who, where === 'form' ? withFileSchemas(types) : types)
  if (whole && (whole.keys.size === 0 || (whole.reshapes && whole.others?.length))) {
    throw badParams(
      `${who}: a client could choose the keys that this schema returns; use an object schema with fixed keys, or a type for each name`,
    )
  }
  const part = whole
    ? partOfObject(whole)
    : partOfFields([...fields].map(([name, form]) => fieldOf(who, name, form, { optional: false })))

  if (where !== 'form') assertNoFiles(who, part)

  const unsendable = where === 'header' ? part.keys.find((key) => !TOKEN.test(key)) : undefined
  if (unsendable !== undefined)
    throw badParams(`${who}: no header can have the name "${unsendable}"`)
  return { in: where, part, names: [...fields.keys()] }
}

/** Throws if one of a part's values can only be a file. */
function assertNoFiles(who: string, { fields }: Part): void {
  const file = fields.find(({ input }) => filesIn(input).length > 0)
  if (file) throw misplacedFile(`${who}: "${file.key}"`)
}

/** Throws if a JSON body must have a file. One that is optional may serve a form elsewhere. */
function assertNoFilesInBody(who: string, body: StandardSchema): void {
  const paths = filesIn(() => inputOf(body))
  if (paths.length === 0) return
  if (paths.includes('') || paths.includes('*')) throw misplacedFile(who)
  const result = safeValidate(body, {})
  const required = isThenable(result) ? [] : (result.issues ?? []).map(pathOf)
  const key = required.find((one) => paths.includes(one) || paths.includes(`${one}.*`))
  if (key !== undefined) throw misplacedFile(`${who}: "${key}"`)
}

/** The paths at which an input accepts nothing but a file. */
function filesIn(lazyInput: () => Input): string[] {
  try {
    return placesIn(lazyInput())
      .filter(({ input }) => isOnlyFiles(input))
      .map(({ path }) => path)
  } catch {
    // A lazy schema may not be ready yet.
    return []
  }
}

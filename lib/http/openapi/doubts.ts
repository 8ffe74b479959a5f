// Where a description and its endpoint cannot agree.

import type { JSONSchema } from '../../schema/describe.js'
import { outputOf, UNTOLD, type Input, type Want } from '../../schema/input.js'
import { libraryOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { placesIn } from '../../schema/places.js'
import type { StandardSchema } from '../../schema/standard.js'
import type { Wanted } from '../values/field.js'
import { warnerFor } from '../values/warn.js'

/** Where a doubt arises: `who` begins its message. */
interface Origin {
  readonly who: string
}

/** The kinds that a JSON body cannot hold, and what to declare instead. */
const CURES: Partial<Record<Want['kind'], string>> = {
  bigint: 'take a string of digits, and transform it',
  set: 'take an array, and transform it',
  map: 'take a record, and transform it',
  file: 'declare a form in place of the body',
}

const inputOf = (schema: StandardSchema): Input => libraryOf(schema).inputOf(schema)

/** A document may be made again for each request, so what was said is kept with its subject. */
const warnerOf = /* @__PURE__ */ once((_subject: object) => warnerFor('openapi'))

function warnAt(subject: object, { who }: Origin, path: string, doubt: string): void {
  warnerOf(subject)(`${who.replace('openapi: ', '')}${path && ` "${path}"`}: ${doubt}`)
}

/** Warns of each place in a body that no JSON can fill. */
export function doubtBody(schema: StandardSchema, use: Origin): void {
  for (const { path, input } of placesIn(inputOf(schema))) {
    const want = input.find((one) => CURES[one.kind] && !('coerces' in one && one.coerces))
    if (want)
      warnAt(
        schema,
        use,
        path,
        `JSON has no ${want.kind}, so none is accepted; ${CURES[want.kind]}`,
      )
  }
}

/** Warns of each place in an answer that a transform fills. */
export function doubtResult(schema: StandardSchema, use: Origin): void {
  const doubt =
    'what a transform gives cannot be described; follow it with a schema, as in .transform(…).pipe(z.string())'
  for (const { path, input } of placesIn(inputOf(schema), outputOf))
    if (input.includes(UNTOLD)) warnAt(schema, use, path, doubt)
}

/** Warns of each place that the defaults of zod-to-json-schema describe as no value is sent. */
export function doubtConverted(schema: StandardSchema, described: JSONSchema, use: Origin): void {
  const places: [node: any, keys: string[]][] = [[described, []]]
  for (const [node, keys] of places) {
    if (typeof node !== 'object' || node === null) continue
    const doubt = doubtOfConverted(node)
    if (doubt) warnAt(schema, use, keys.join('.'), doubt)
    const { properties, ...others } = node
    for (const inner of Object.values(others)) places.push([inner, keys])
    for (const [key, inner] of Object.entries(properties ?? {}))
      places.push([inner, [...keys, key]])
  }
}

function doubtOfConverted({ maxItems, items, allOf }: JSONSchema): string | undefined {
  // That limit is the converter's own mark of a map.
  if (maxItems === 125 && items?.prefixItems?.length === 2)
    return "a map is an object, not a list of pairs; give zodToJsonSchema { mapStrategy: 'record' }"
  const types = [allOf ?? []].flat().map((one) => (one?.type === 'integer' ? 'number' : one?.type))
  if (new Set(types.filter((type) => typeof type === 'string')).size > 1)
    return 'no value fits both ends of a pipe; give zodToJsonSchema { pipeStrategy: side }'
  return undefined
}

/** Warns of a named value that is described with more than a text can spell. */
export function doubtText(wanted: Wanted, isRequiredNullable: boolean, use: Origin): void {
  const isNested = placesIn(wanted.input()).some(({ path, input }) =>
    input.some(
      (want) => want.kind === 'object' || want.kind === 'map' || (path && 'items' in want),
    ),
  )
  if (isNested)
    warnAt(
      wanted,
      use,
      '',
      'a nested value cannot be sent here; declare flat keys, or take a JSON body',
    )
  if (isRequiredNullable)
    warnAt(
      wanted,
      use,
      '',
      'null cannot be sent here; make it the default, as in .nullable().default(null)',
    )
}

/** Whether a description names `null` among its values. */
export function listsNull({
  type,
  anyOf = [],
  oneOf = [],
  enum: values = [],
}: JSONSchema): boolean {
  return (
    [type].flat().includes('null') || values.includes(null) || [...anyOf, ...oneOf].some(listsNull)
  )
}

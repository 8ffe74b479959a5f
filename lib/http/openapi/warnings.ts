// Warns where a description and its endpoint cannot agree.

import { isArray, isObject, outputOf, UNKNOWN_OUTPUT } from '../../schema/input.js'
import type { Input, TypeNode } from '../../schema/input.js'
import { mapSchema, type JSONSchema } from '../../schema/json-schema.js'
import { inputOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { placesIn } from '../../schema/places.js'
import type { StandardSchema } from '../../schema/standard.js'
import type { DeclaredKey } from '../values/field.js'
import { warnerFor } from '../values/warn.js'

/** The types that a JSON body cannot hold, and what to declare instead. */
const FIXES: Partial<Record<TypeNode['kind'], string>> = {
  bigint: 'take a string of digits, and transform it',
  set: 'take an array, and transform it',
  map: 'take a record, and transform it',
  file: 'declare a form in place of the body',
}

/** A document may be built again for each request, so each subject remembers its warnings. */
const warnerOf = /* @__PURE__ */ once((_subject: object) => warnerFor('openapi'))

function warn(subject: object, who: string, message: string, path = ''): void {
  warnerOf(subject)(`${who.replace('openapi: ', '')}${path && ` "${path}"`}: ${message}`)
}

/** Warns of each place in a body, or in a form's JSON field, that no JSON can fill. */
export function warnOfJSON(subject: object, root: Input, who: string): void {
  for (const { path, input } of placesIn(root)) {
    const kind = input.find((node) => FIXES[node.kind] && !node.coerces)?.kind
    if (kind) warn(subject, who, `JSON has no ${kind}, so none is accepted; ${FIXES[kind]}`, path)
  }
}

/** Warns of each place in a response that a transform fills. */
export function warnOfResult(schema: StandardSchema, who: string): void {
  const message =
    'the output of a transform cannot be described; follow it with a schema, as in .transform(…).pipe(z.string())'
  for (const { path, input } of placesIn(inputOf(schema), outputOf))
    if (input.includes(UNKNOWN_OUTPUT)) warn(schema, who, message, path)
}

/** Warns of each place that zod-to-json-schema describes wrongly under its default options. */
export function warnOfConverted(schema: StandardSchema, described: JSONSchema, who: string): void {
  mapSchema(described, (node, path) => {
    const message = mistakeIn(node)
    if (message) warn(schema, who, message, path.join('.'))
    return node
  })
}

function mistakeIn({ maxItems, items, allOf = [] }: JSONSchema): string | undefined {
  // That limit is the converter's own mark of a map.
  if (maxItems === 125 && items?.prefixItems?.length === 2)
    return "a map is an object, not an array of pairs; give zodToJsonSchema { mapStrategy: 'record' }"
  const types = allOf.map(({ type }: JSONSchema) => (type === 'integer' ? 'number' : type))
  if (new Set(types.filter((type: unknown) => typeof type === 'string')).size > 1)
    return 'no value fits both ends of a pipe; give zodToJsonSchema { pipeStrategy: side }'
  return undefined
}

/** Warns of a field whose schema allows more than strings can carry. */
export function warnOfField(field: DeclaredKey, isRequiredNullable: boolean, who: string): void {
  const isNested = placesIn(field.input()).some(({ path, input }) =>
    input.some((node) => isObject(node) || node.kind === 'map' || (path && isArray(node))),
  )
  if (isNested)
    warn(field, who, 'a nested value cannot be sent here; declare flat keys, or take a JSON body')
  if (isRequiredNullable)
    warn(
      field,
      who,
      'null cannot be sent here; make it the default, as in .nullable().default(null)',
    )
}

/** Whether a schema names `null` among its values. */
export function listsNull(schema: JSONSchema): boolean {
  const { type, anyOf = [], oneOf = [], enum: values = [] } = schema
  return (
    [type].flat().includes('null') || values.includes(null) || [...anyOf, ...oneOf].some(listsNull)
  )
}

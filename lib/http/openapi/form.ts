// A form, as the body of an operation.

import type { JSONSchema } from '../../schema/json-schema.js'
import type { FormPlan } from '../body/form.js'
import { JSON_FORMAT } from '../body/json.js'
import { acceptsArray } from '../values/field.js'
import { BINARY, type FileRule } from '../values/files.js'
import type { Part } from '../values/part.js'
import type { Member } from './members.js'

/** The `requestBody` of a form. Its members are in the order of the part's fields. */
export function formBody(
  members: Member[],
  { fields }: Part,
  { format, rules, keys, jsonKeys }: FormPlan,
): Record<string, unknown> {
  const properties: [string, JSONSchema][] = []
  const encodings: [string, object][] = []
  for (const [at, { name, schema, style }] of members.entries()) {
    const rule = rules[keys.indexOf(name)]!
    properties.push([name, rule.isExclusive ? ofFiles(schema, rule) : schema])
    // Unless it is told to repeat the key, Swagger UI joins the items with commas.
    const repeats = acceptsArray(fields[at]!) && !fields[at]!.options?.split && !rule.isExclusive
    // Beside `style` or `explode`, OpenAPI ignores `contentType`.
    if (jsonKeys.includes(name)) encodings.push([name, { contentType: JSON_FORMAT.type }])
    else if (style || repeats) encodings.push([name, style ?? { explode: true }])
  }
  const required = members.filter((member) => member.required).map(({ name }) => name)
  const media = {
    schema: {
      type: 'object',
      properties: Object.fromEntries(properties),
      ...(required.length > 0 && { required }),
    },
    ...(encodings.length > 0 && { encoding: Object.fromEntries(encodings) }),
  }
  return { required: required.length > 0, content: { [format.type]: media } }
}

/** Few libraries describe a file, and tools show a file input only for this spelling of one. */
function ofFiles(schema: JSONSchema, { takesOne, several }: FileRule): JSONSchema {
  if (!several) return { ...schema, ...BINARY }
  const array = { type: 'array', items: { ...schema.items, ...BINARY } }
  // One file is sent just as an array of one is.
  return takesOne ? { description: schema.description, ...array } : { ...schema, ...array }
}

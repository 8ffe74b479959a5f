// A schema as JSON Schema, for a document. Each library has to be told not to throw on what JSON
// Schema cannot express, and that a date is sent as text.

import type { StandardSchema } from './standard.js'

/** A JSON Schema of draft 2020-12. */
export type JSONSchema = Record<string, any>

/** Whether a schema is described by what it takes, or by what it gives. */
export type Side = 'input' | 'output'

/** The kinds of value that JSON has not, as a request or an answer spells them. */
const SPELLED: Readonly<Record<string, JSONSchema>> = {
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'integer' },
}

const OPTIONS: Readonly<Record<string, object>> = {
  zod: {
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }: any) =>
      Object.assign(jsonSchema, SPELLED[zodSchema._zod.def.type]),
  },
  valibot: {
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema: { type }, jsonSchema }: any) =>
      SPELLED[type] && { ...jsonSchema, ...SPELLED[type] },
  },
  arktype: {
    fallback: {
      date: ({ base }: any) => ({ ...base, ...SPELLED.date }),
      domain: ({ base, domain }: any) => ({ ...base, ...SPELLED[domain] }),
      default: ({ base }: any) => base,
    },
  },
}

/** What a schema says of itself, unless its library has no Standard JSON Schema. */
export function jsonSchemaOf(schema: StandardSchema, side: Side): JSONSchema | undefined {
  const { jsonSchema, vendor } = schema['~standard'] as any
  return jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions: OPTIONS[vendor] })
}

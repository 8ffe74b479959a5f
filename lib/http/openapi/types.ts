import type { Side } from '../../schema/describe.js'
import type { JSONSchema } from '../../schema/json-schema.js'
import type { Info, Operation, RootFields } from './fields.js'

type Method = 'GET' | 'PUT' | 'POST' | 'DELETE' | 'OPTIONS' | 'HEAD' | 'PATCH' | 'TRACE'

/** For each path, the handler of each method. */
export type Routes = Readonly<Record<string, { readonly [Name in Method]?: Function }>>

/** Describes a schema whose library has no Standard JSON Schema. */
export type ToJsonSchema = (schema: any, side: Side) => object | undefined

/** The second argument of `openapi`. All but `toJsonSchema` goes into the document. */
export type DocumentFields = (RootFields | Record<string, unknown>) & {
  info: Info | { title: string; version: string }
  toJsonSchema?: ToJsonSchema | undefined
}

/** What those must also be, once they are inferred. */
export type CheckedDocument<Given> = Checked<
  Given,
  RootFields & { info: Info; toJsonSchema: unknown }
>

/** The key `openapi` of an endpoint. */
export type OperationFields = Operation | Readonly<Record<string, unknown>>

/** What that must also be, once it is inferred. */
export type CheckedOperation<Given> = Checked<Given, Operation | undefined>

type KeyOf<Union> = Union extends unknown ? keyof Union : never
type At<Union, Key> = Union extends unknown ? Union[Key & keyof Union] : never
type Numeric<Key> = Key extends `${infer Status extends number}` ? Status : Key

/**
 * `Given` with the values of `Known`, and `UnknownKey` at each key that `Known` lacks. TypeScript looks
 * for no unknown keys where it infers a type. What it cannot see into is let through.
 */
type Checked<Given, Known> = unknown extends Given
  ? unknown
  : [KeyOf<Known>] extends [never]
    ? Known
    : Given extends readonly unknown[]
      ? { [Index in keyof Given]: Checked<Given[Index], At<Known, number>> }
      : Given extends object
        ? { [Key in keyof Given]: CheckedAt<Key, Given[Key], Known> }
        : Known

type CheckedAt<Key, Given, Known> = Key extends 'schema' | 'schemas' | `x-${string}`
  ? unknown
  : string extends Key
    ? unknown
    : Numeric<Key> extends KeyOf<Known>
      ? Checked<Given, At<Known, Numeric<Key>>>
      : UnknownKey<Key>

/** The type of a misspelt key. No value has it, and the compiler's error shows the key. */
export interface UnknownKey<Key> {
  readonly '~unknown': Key
}

/** An OpenAPI 3.1 document. */
export interface OpenAPIDocument {
  openapi: string
  info: { title: string; version: string; [field: string]: unknown }
  /** For each path, the operation of each lower-case method. */
  paths: Record<string, Record<string, any>>
  components: { schemas: Record<string, JSONSchema>; [kind: string]: any }
  [field: string]: any
}

import type { JSONSchema, Side } from '../../schema/describe.js'

type Method = 'GET' | 'PUT' | 'POST' | 'DELETE' | 'OPTIONS' | 'HEAD' | 'PATCH' | 'TRACE'

/** For each path, the handler of each method. */
export type Routes = Readonly<Record<string, { readonly [Name in Method]?: Function }>>

/** The title and the version of an API. */
interface Info {
  title: string
  version: string
  [field: string]: unknown
}

/** Describes a schema whose library has no Standard JSON Schema. */
export type ToJsonSchema = (schema: any, side: Side) => object | undefined

/** The second argument of `openapi`. All but `toJsonSchema` goes into the document. */
export interface DocumentFields {
  info: Info
  toJsonSchema?: ToJsonSchema | undefined
  [field: string]: any
}

/** An OpenAPI 3.1 document. */
export interface OpenAPIDocument {
  openapi: string
  info: Info
  /** For each path, the operation of each lower-case method. */
  paths: Record<string, Record<string, any>>
  components: { schemas: Record<string, JSONSchema>; [kind: string]: any }
  [field: string]: any
}

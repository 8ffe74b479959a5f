// The fields of OpenAPI 3.1 that a user may give. Each is optional where `openapi` fills it in.

import type { StandardSchema } from '../../schema/standard.js'

/** Some fields, and any `x-` extension. */
type Extensible<Fields> = Optional<Fields> & { [name: `x-${string}`]: unknown }

type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | undefined }

type ByName<Value> = { readonly [name: string]: Value | undefined }

/** A choice of strings. Any other is allowed, since that is their type once they are in a variable. */
type Among<Strings> = Strings | (string & {})

/** A Standard Schema, or a JSON Schema, in which one may stand at any depth. */
type Schema = StandardSchema | object | boolean

interface Described {
  $ref: string
  summary: string
  description: string
}

type ExternalDocs = Extensible<{ url: string; description: string }>

type Server = Extensible<{ url: string; description: string; variables: ByName<object> }>

type Security = readonly ByName<readonly string[]>[]

interface Examples {
  example: unknown
  examples: ByName<object>
}

type Content = ByName<Extensible<Examples & { schema: Schema; encoding: ByName<object> }>>

interface HeaderFields extends Described, Examples {
  required: boolean
  deprecated: boolean
  allowEmptyValue: boolean
  style: string
  explode: boolean
  allowReserved: boolean
  schema: Schema
  content: Content
}

type Parameter = Extensible<
  HeaderFields & { name: string; in: Among<'path' | 'query' | 'header' | 'cookie'> }
>

type RequestBody = Extensible<Described & { required: boolean; content: Content }>

type ResponseObject = Extensible<
  Described & { headers: ByName<Extensible<HeaderFields>>; content: Content; links: ByName<object> }
>

type Responses = { readonly [status: number]: ResponseObject | undefined } & Extensible<
  Record<'default' | `${1 | 2 | 3 | 4 | 5}XX`, ResponseObject>
>

/** Fields for an OpenAPI operation. */
export type Operation = Extensible<{
  operationId: string
  summary: string
  description: string
  tags: readonly string[]
  deprecated: boolean
  externalDocs: ExternalDocs
  parameters: readonly Parameter[]
  requestBody: RequestBody
  /** By status, by a range such as `4XX`, or `default`. */
  responses: Responses
  callbacks: ByName<object>
  security: Security
  servers: readonly Server[]
}>

/** The title and the version of an API. */
export type Info = { title: string; version: string } & Extensible<{
  summary: string
  description: string
  termsOfService: string
  contact: Extensible<{ name: string; url: string; email: string }>
  license: Extensible<{ name: string; url: string; identifier: string }>
}>

type Method = 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch' | 'trace'

type PathItem = Extensible<
  Described &
    Record<Method, Operation> & { servers: readonly Server[]; parameters: readonly Parameter[] }
>

/** The fields of a document, but for `info`. */
export type RootFields = Extensible<{
  openapi: string
  jsonSchemaDialect: string
  servers: readonly Server[]
  paths: ByName<PathItem>
  webhooks: ByName<PathItem>
  components: Extensible<{
    schemas: ByName<Schema>
    responses: ByName<ResponseObject>
    parameters: ByName<Parameter>
    requestBodies: ByName<RequestBody>
    headers: ByName<Extensible<HeaderFields>>
    pathItems: ByName<PathItem>
    securitySchemes: ByName<object>
    examples: ByName<object>
    links: ByName<object>
    callbacks: ByName<object>
  }>
  security: Security
  tags: readonly Extensible<{ name: string; description: string; externalDocs: ExternalDocs }>[]
  externalDocs: ExternalDocs
}>

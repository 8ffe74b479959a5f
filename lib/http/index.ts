export { acceptsGET } from './accepts/accepts.js'
export type { QueryConfig } from './accepts/config.js'
export type { AnsweredError } from './contract.js'
export type { EndpointConfig, EndpointDefaults } from './endpoint/config.js'
export { endpoint } from './endpoint/endpoint.js'
export type { Endpoint, EndpointBase, EndpointDecorator } from './endpoint/types.js'
export type {
  Acceptor,
  FetchHandler,
  Handler,
  HonoHandler,
  JSONHandler,
  LambdaHandler,
} from './handlers.js'
export { HttpError } from './http-error.js'
export { openapi } from './openapi/openapi.js'
export type { OpenAPIDocument } from './openapi/types.js'
export { QueryError, type ProblemDetails, type QueryProblem } from './problem.js'
export { respondsJSON } from './responds.js'
export { Integer } from './values/scalars.js'
export type { IntegerType, Limits, LongForm, Query, QueryType, QueryTypes } from './values/types.js'

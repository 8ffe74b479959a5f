export { acceptsGET } from './accepts/accepts.js'
export type { QueryConfig } from './accepts/config.js'
export type {
  FetchHandler,
  Handler,
  HonoHandler,
  JSONHandler,
  LambdaHandler,
} from './accepts/handler-types.js'
export type { Acceptor } from './accepts/types.js'
export type { EndpointConfig, EndpointDefaults } from './endpoint/config.js'
export { endpoint } from './endpoint/endpoint.js'
export type { Endpoint, EndpointBase, EndpointDecorator, ResponseHead } from './endpoint/types.js'
export type { AnsweredError } from './errors/format.js'
export { HttpError } from './errors/http-error.js'
export type { ProblemDetails, QueryProblem } from './errors/problem.js'
export { QueryError } from './errors/query-error.js'
export { openapi } from './openapi/openapi.js'
export type { OpenAPIDocument } from './openapi/types.js'
export { apiKey, basic, bearer } from './providers/credentials.js'
export { fromRequest } from './providers/from-request.js'
export type { BasicUser } from './providers/types.js'
export { respondsJSON } from './responds/responds.js'
export { Integer } from './values/scalars.js'
export type { IntegerType, Limits, LongForm, Query, QueryType, QueryTypes } from './values/types.js'

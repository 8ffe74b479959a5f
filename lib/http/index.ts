export { acceptsGET } from './accepts/accepts.js'
export type { QueryConfig } from './accepts/config.js'
export type {
  Acceptor,
  FetchHandler,
  Handler,
  HonoHandler,
  JSONHandler,
  LambdaHandler,
} from './handlers.js'
export { QueryError, type ProblemDetails, type QueryProblem } from './problem.js'
export { respondsJSON } from './responds.js'
export { Integer } from './values/scalars.js'
export type { IntegerType, Limits, LongForm, Query, QueryType, QueryTypes } from './values/types.js'

export { acceptsGET } from './accepts.js'
export type { Acceptor, FetchHandler, Handler, HonoHandler, JSONHandler } from './handlers.js'
export { QueryError, type ProblemDetails, type QueryProblem } from './problem.js'
export { respondsJSON } from './responds.js'
export { Integer } from './scalars.js'
export type {
  IntegerType,
  Limits,
  LongForm,
  Query,
  QueryConfig,
  QueryType,
  QueryTypes,
} from './types.js'

// The body of an error response.

/** What is wrong with one parameter. A problem of a whole query or body has the parameter `''`. */
export interface QueryProblem {
  /** Under `endpoint`, the part of the request that the parameter is in. */
  in?: 'path' | 'query' | 'header' | 'cookie' | 'form' | 'body'
  parameter: string
  detail: string
}

/** The body of the 400 response, after RFC 9457. */
export interface ProblemDetails {
  title: string
  status: number
  detail: string
  errors: QueryProblem[]
}

/** The content type of that body. */
export const PROBLEM_TYPE = 'application/problem+json'

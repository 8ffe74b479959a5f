import { PROBLEM_TYPE, type ProblemDetails, type QueryProblem } from './problem.js'

/** A query that could not be bound. A framework's own error handling turns it into a 400. */
export class QueryError extends Error {
  override name = 'QueryError'
  status = 400
  /** Fastify and NestJS read the status here. */
  statusCode = 400
  /** Tells Koa and NestJS that the client may see the message. */
  expose = true
  errors: QueryProblem[]

  constructor(errors: QueryProblem[], options?: ErrorOptions) {
    const lines = errors.map(({ parameter, detail }) => `${parameter || 'the query'}: ${detail}`)
    super(lines.join('; '), options)
    this.errors = errors
  }

  /** The body of the response. */
  toJSON(): ProblemDetails {
    return { title: 'Bad Request', status: this.status, detail: this.message, errors: this.errors }
  }

  /** The whole response. Hono asks for it by this name. */
  getResponse(): Response {
    return new Response(JSON.stringify(this), {
      status: this.status,
      headers: { 'content-type': PROBLEM_TYPE },
    })
  }
}

import { DecorationError, isPlainObject, refuseUnknownKeys } from '../../index.js'
import type { Reply } from '../reply.js'
import { isStatus, titleOf } from '../response/statuses.js'
import { PROBLEM_TYPE, type ProblemDetails } from './problem.js'

export type HeaderValues = Record<string, string | string[]>

interface HttpErrorOptions {
  /** Headers for the response, such as `www-authenticate`. */
  headers?: Headers | HeaderValues | [name: string, value: string][] | undefined
  /** More members for the problem, such as `type` or `code`. The client reads them. */
  members?: Readonly<Record<string, unknown>> | undefined
  /** What led to it. The client is not told. */
  cause?: unknown
}

/** `instanceof` would miss an error that the other of the two builds has made. */
const IS_HTTP_ERROR = /* @__PURE__ */ Symbol.for('predecorate.http.error')

/**
 * An error that `endpoint` sends as problem+json. The client reads its `detail`.
 * @example throw new HttpError(404, `There is no note ${id}`)
 */
export class HttpError extends Error {
  override name = 'HttpError'
  status: number
  /** Fastify and NestJS read the status here. */
  statusCode: number
  /** Tells Koa and NestJS that the client may see the message. */
  expose = true
  /** By lower-case name, as a plain object, which the error handling of Express and Koa reads. */
  headers: HeaderValues
  /** The problem's members beside `status` and `detail`. */
  members: Record<string, any>

  constructor(status: number, detail?: string, options: HttpErrorOptions = {}) {
    super(detail ?? titleOf(status), options)
    if (!isStatus(status, 400, 599)) throw misuse('the status must be from 400 to 599', status)
    if (typeof (detail ?? '') !== 'string') throw misuse('the detail must be a string', detail)
    refuseUnknownKeys(options, ['headers', 'members', 'cause'], 'HttpError', 'UNKNOWN_OPTION')

    this.status = this.statusCode = status
    this.members = membersFrom(options.members)
    const headers = headersFrom(options.headers)
    const cookies = headers.getSetCookie()
    this.headers = Object.fromEntries(headers)
    if (cookies.length > 1) this.headers['set-cookie'] = cookies
    Object.defineProperty(this, IS_HTTP_ERROR, { value: true })
  }

  /** The body of the response. */
  toJSON(): Omit<ProblemDetails, 'errors'> {
    const { status, message, members } = this
    return { title: titleOf(status), status, detail: message, ...members }
  }

  /** The whole response. Hono asks for it by this name. */
  getResponse(): Response {
    const { status, headers, body } = replyWith(this, PROBLEM_TYPE, this)
    return new Response(body as string, { status, headers: headers as [string, string][] })
  }
}

function misuse(rule: string, got: unknown): DecorationError {
  return new DecorationError('BAD_ARGUMENT', `HttpError: ${rule}`, { got })
}

function membersFrom(given: unknown = {}): Record<string, unknown> {
  if (!isPlainObject(given)) throw misuse('members must be a plain object', given)
  const own = ['status', 'detail'].find((name) => Object.hasOwn(given, name))
  if (!own) return { ...given }
  throw new DecorationError(
    'BAD_ARGUMENT',
    `HttpError: "${own}" is an argument of its own; leave it out of members`,
  )
}

/** `Headers` throws on a line break, so no value can become a header of its own. */
export function headersFrom(given: HttpErrorOptions['headers']): Headers {
  const entries = given && Symbol.iterator in given ? [...given] : Object.entries(given ?? {})
  return new Headers(
    entries.flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, value]),
    ),
  )
}

/** Whether a value is an `HttpError` of either build. */
export function isHttpError(error: any): error is HttpError {
  return error?.[IS_HTTP_ERROR] === true
}

/** An error that is meant for the client: ours, or one as http-errors makes them. */
export function httpErrorOf(error: any): HttpError | undefined {
  if (isHttpError(error)) return error
  if (!(error?.expose === true && isStatus(error.status, 400, 499))) return undefined
  const detail = typeof error.message === 'string' ? error.message : undefined
  return new HttpError(error.status, detail, { headers: error.headers, cause: error })
}

/** The reply that has an error's status and headers, and this JSON. */
export function replyWith(error: HttpError, type: string, json: unknown): Reply {
  const headers = headersFrom(error.headers)
  headers.set('content-type', type)
  return { status: error.status, headers: [...headers], body: JSON.stringify(json) }
}

// A reply describes a response in terms that are the same for every framework.

/** `Uint8Array<ArrayBuffer>`, written so that TypeScript 5.4 can read too. */
export type Bytes = ReturnType<Uint8Array['slice']>

/** Headers by lower-case name. Only `set-cookie` comes more than once. */
export type HeaderLines = readonly (readonly [name: string, value: string])[]

/** A body that needs no more encoding. */
export type Content = string | Bytes | ReadableStream<Uint8Array> | null

interface JSONBody {
  readonly json: unknown
  /** The value as it was serialized beforehand. */
  readonly text?: string
}

/** What to send for a request. */
export interface Reply {
  /** How much of a stream with a `Content-Length` has been read. */
  sentBytes?: number
  /** Without it, the status is the one that the handler has set. */
  readonly status?: number | undefined
  readonly statusText?: string | undefined
  /** They are merged with those that were set on the framework. */
  readonly headers: HeaderLines
  /** The body, or a value that the framework is to send as JSON in its own way. */
  readonly body: Content | JSONBody
}

/** Whether a body is a value that has yet to be encoded. */
export function isJSON(body: Reply['body']): body is JSONBody {
  return typeof body === 'object' && body !== null && 'json' in body
}

/** A body with any JSON value encoded, for a framework that has no way of its own. */
export function contentOf(body: Reply['body']): Content {
  return isJSON(body) ? (body.text ?? JSON.stringify(body.json)) : body
}

/**
 * The object or array that a body holds as JSON. Frameworks send a string as it is, and `null` as no body.
 */
export function objectIn(body: Reply['body']): object | undefined {
  if (!isJSON(body) || body.text !== undefined) return undefined
  return typeof body.json === 'object' ? (body.json ?? undefined) : undefined
}

/** A reply with just a content type. */
export function typed(type: string, body: Reply['body'], status?: number): Reply {
  return { status, headers: [['content-type', type]], body }
}

/** The value of one of a reply's headers, by its lower-case name. */
export function headerOf({ headers }: Pick<Reply, 'headers'>, name: string): string | undefined {
  return headers.find(([other]) => other === name)?.[1]
}

/** Whether a reply is of server-sent events, which a client wants as soon as each is made. */
export function isEventStream(reply: Reply): boolean {
  return /^text\/event-stream/i.test(headerOf(reply, 'content-type') ?? '')
}

/** A `Response` with one of these statuses throws if it is given a body. */
const WITHOUT_BODY = [204, 205, 304]

/** Whether a response with this status has no body. */
export function isBodiless(status: number): boolean {
  return WITHOUT_BODY.includes(status)
}

/** The headers that describe one connection, and not the response. */
export const OF_THE_CONNECTION = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
  'http2-settings',
]

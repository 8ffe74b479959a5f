// The one interface of a framework. Frameworks are told apart by the shape of a handler's arguments:
// `instanceof` would fail across realms, and for the light `Request` that Hono makes on Node.

import type { Reply } from './reply.js'

/** What a handler was called with. The first is an object, and no more is known before a test. */
export type HandlerArgs = readonly any[]

/** Where a framework keeps the headers and the body of a request. */
export interface Message {
  readonly method?: string
  /** A `Headers`, or an object with a string or an array of strings under each name. */
  readonly headers: any
  /** What the body is read from, unless that has been done: a Fetch `Request` or a Node stream. */
  readonly source?: any
  /** The client's own Node stream, where `source` may be one that the framework has unpacked it into. */
  readonly wire?: any
  /** The Node stream behind a Fetch `source`, if it is unread. `source` then reads its `rawBody`. */
  readonly incoming?: (() => any) | undefined
  /** What the framework has kept of a body that it has read: a value, bytes, or a promise of either. */
  readonly kept?: () => unknown
}

/** The way to work with one framework or runtime. */
export interface Adapter {
  /** Whether a call has the shape of this framework's calls. */
  recognizes(args: HandlerArgs): boolean
  /** Whether an argument after the first is one that this framework adds. */
  adds(arg: unknown, args: HandlerArgs): boolean

  /** The raw query, without its `?`. */
  query(args: HandlerArgs): string
  /** The route's params, or a promise of them. */
  params(args: HandlerArgs): unknown
  /** Set where the params still have their percent escapes. */
  readonly leavesParamsEscaped?: boolean
  /** The headers and the body. */
  message(args: HandlerArgs): Message
  /**
   * The name that its users give the second argument, where the same name elsewhere means a query value.
   */
  readonly responseName?: string
  /** Set where `?flag` and `?flag=` arrive as the same. */
  readonly blursBareKeys?: boolean

  /** Node's response object, where the framework is built on one. */
  nodeResponse?(args: HandlerArgs): any
  /** That response, where a framework that takes a `Response` happens to run on Node. */
  outgoing?(args: HandlerArgs): any
  /** The way to respond, unless the call offers none. */
  readonly responder?: Responder
  /** Hands an error to the framework's own handling, where just throwing it would not do. */
  fail?(args: HandlerArgs, error: unknown): unknown
  /** Takes the error of an async handler, where nobody might see a rejection. */
  failLate?(args: HandlerArgs, error: unknown): void
}

/** The way to respond to a framework's call. */
export interface Responder {
  /**
   * Called before the handler, with arguments that it may replace. The function that it returns
   * tells from the handler's result whether the handler has responded by itself.
   */
  watch(args: any[]): (result: any) => boolean
  /** The status that the handler has set, or that its own result has, unless Node's response has it. */
  status?(args: HandlerArgs, result?: any): number | undefined
  /** The headers that have been set, unless Node's response has them. */
  headers?(args: HandlerArgs): HeaderStore
  /** Returns a function that restores what else a handler can set, such as a jar of cookies. */
  save?(args: HandlerArgs): () => void
  /** Writes a value as JSON, where the framework has settings for that. It changes nothing. */
  serialize?(args: HandlerArgs, value: unknown, head: Omit<Reply, 'body'>): string | undefined
  /** Whether middleware may work on a JSON value, so that its text would not do. */
  takesValue?(args: HandlerArgs): boolean
  /** A header that the handler has set to describe its body, by its lower-case name. */
  bodyHeader?(args: HandlerArgs, name: string): string | null | undefined
  /** Whether a `Response` that the handler returns is sent by the framework itself. */
  readonly takesResponse?: boolean
  /** Whether headers have been set, which the framework would join to a `Response` by a rule of its own. */
  hasHeaders?(args: HandlerArgs): boolean
  /**
   * Whether the status that was set needs no body, where the framework would reject `undefined`.
   */
  isEmpty?(args: HandlerArgs): boolean
  /**
   * Sends a reply, and returns what the handler must then return. For a reply with a status, that is
   * something that an outer `respondsJSON` leaves alone.
   */
  send(args: HandlerArgs, reply: Reply): unknown
}

/** A framework's response headers, behind the methods of Node's response. */
export interface HeaderStore {
  getHeaders(): Record<string, unknown>
  setHeader(name: string, value: string | string[]): unknown
  removeHeader(name: string): unknown
}

/** A call that a framework has made. */
export interface FrameworkCall {
  readonly adapter: Adapter
  /** The arguments as the adapter expects them. */
  readonly args: HandlerArgs
}

/** An adapter, or a part of one, with changes. A bundler drops an unused call, but keeps a spread. */
export function extend<Base>(base: Base, changes: NoInfer<Partial<Base>>): Base {
  return { ...base, ...changes }
}

/** Hands an error to a framework's own handling, and returns what the handler must then return. */
export function handOver({ adapter, args }: FrameworkCall, error: unknown): unknown {
  if (adapter.fail) return adapter.fail(args, error)
  throw error
}

/** The same for the error of an async handler, where nobody might see a rejection. */
export function handOverLate(call: FrameworkCall, error: unknown): unknown {
  const { adapter, args } = call
  return adapter.failLate ? adapter.failLate(args, error) : handOver(call, error)
}

/** The first argument after the request that belongs to it, as its response does. */
export function companionIn(args: HandlerArgs, belongs: (request: any, arg: any) => boolean): any {
  for (let index = 1; index < args.length; index++) {
    if (belongs(args[0], args[index])) return args[index]
  }
  return undefined
}

/** Whether a value can be called. */
export function isFunction(value: unknown): value is Function {
  return typeof value === 'function'
}

/** Whether a value may be an object of a runtime's own. A query value is never one. */
export function isContext(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date)
  )
}

/** The raw query of a URL: from the first `?` to any `#`. Parsing the URL would throw on `//?a`. */
export function queryIn(url: string): string {
  const start = url.indexOf('?')
  if (start < 0) return ''
  const end = url.indexOf('#')
  return url.slice(start + 1, end < 0 ? url.length : end)
}

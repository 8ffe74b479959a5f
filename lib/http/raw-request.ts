import type { Adapter, FrameworkCall, HandlerArgs, Message, Responder } from './adapter.js'
import type { Bytes, Reply } from './reply.js'

/** The bytes of a body. */
export interface SentBytes {
  readonly bytes: Bytes
  /** The `Content-Encoding` that they still have. */
  readonly coding?: string | undefined
  /** Whether the framework has read them first. */
  readonly isFromFramework?: boolean
}

/** The bytes, or the framework's parsed value, which is `undefined` if it is lost. */
export type SentBody = SentBytes | { readonly value: unknown }

/** A framework's call that can be responded to, with what has been taken from it so far. */
export class RawRequest implements FrameworkCall {
  readonly adapter: Adapter
  readonly args: HandlerArgs
  readonly responder: Responder
  /** Whether the function has responded by itself, or has returned the framework's own result. */
  readonly hasResponded: (result?: unknown) => boolean
  params: unknown
  /** Set once a provider has asked for the bytes of the body, which can be read only once. */
  sent: SentBody | Promise<SentBody> | undefined
  #message: Message | undefined

  constructor(adapter: Adapter, args: HandlerArgs) {
    this.adapter = adapter
    this.args = args
    this.responder = adapter.responder!
    this.hasResponded = this.responder.watch(args as unknown[])
  }

  get message(): Message {
    return (this.#message ??= this.adapter.message(this.args))
  }

  /** Whether it asks for the head alone. */
  get isHead(): boolean {
    return this.message.method === 'HEAD'
  }

  /** Node's response object, where the framework is built on one. */
  get nodeResponse(): any {
    return this.adapter.nodeResponse?.(this.args)
  }

  /** The status that has been set on the framework, or that the framework's own result has. */
  ownStatus(result?: unknown): number {
    return this.responder.status?.(this.args, result) ?? this.nodeResponse?.statusCode ?? 200
  }

  /** Sends a reply, and returns what the handler must then return. */
  send(reply: Reply): unknown {
    return this.responder.send(this.args, reply)
  }
}

import type { Adapter, HandlerArgs, Message } from '../adapter.js'
import type { Received } from '../body/receive.js'
import type { SentBody } from '../body/sent.js'

/** A framework's call, with what has been taken from it so far. */
export class RawRequest {
  readonly adapter: Adapter
  readonly args: HandlerArgs
  /** Whether the function has responded by itself, or has returned the framework's own result. */
  readonly hasResponded: (result: unknown) => boolean
  params: unknown
  /** Set once a provider has asked for the bytes of the body, which can be read only once. */
  sent: SentBody | Promise<SentBody> | undefined
  /** Empty until the body is there. */
  received: Received = ''
  #message: Message | undefined

  constructor(adapter: Adapter, args: HandlerArgs) {
    this.adapter = adapter
    this.args = args
    this.hasResponded = adapter.responder!.watch(args as unknown[])
  }

  get message(): Message {
    return (this.#message ??= this.adapter.message(this.args))
  }
}

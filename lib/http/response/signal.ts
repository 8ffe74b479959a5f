// Tells when a client has gone away.

import type { Adapter, HandlerArgs } from '../adapter.js'
import { whenClosed } from './writer.js'

/** A signal that is aborted if the client goes away before it has the whole response. */
export function signalFor(adapter: Adapter, args: HandlerArgs): AbortSignal {
  const res = adapter.nodeResponse?.(args)
  const controller = new AbortController()
  if (!res) return adapter.message(args).source?.signal ?? controller.signal
  // hapi ends a response whose client has gone. One that was sent has let go of its socket.
  whenClosed(res, () => (!res.writableEnded || res.socket?.destroyed) && controller.abort())
  return controller.signal
}

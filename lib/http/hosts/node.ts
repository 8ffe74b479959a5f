// `node:http`: `(req, res)`.

import { BARE } from './bare.js'
import { companionIn, isFunction, type Answers, type Host, type HostArgs } from './host.js'
import { contentOf, type Reply } from './reply.js'
import { toBuffer } from './streams.js'

/** Under node-mocks-http and serverless-http, `res.req` is not the request. */
function isResponseTo(req: any, res: any): boolean {
  if (!isFunction(res?.end)) return false
  return res.req === req || (isFunction(res.setHeader) && typeof req.method === 'string')
}

/** The `res` among the arguments. */
export function responseIn(args: HostArgs): any {
  return companionIn(args, isResponseTo)
}

/** Puts a reply's status and headers on a `res`. */
export function writeHead(res: any, { status, headers }: Reply): void {
  if (status) res.statusCode = status
  for (const [name, value] of headers) {
    res.setHeader(name, name === 'set-cookie' ? [res.getHeader(name) ?? [], value].flat() : value)
  }
}

/** Sends a reply on a `res`. `failed` gets the error of a stream. */
export function writeReply(res: any, reply: Reply, failed: (error: unknown) => void): unknown {
  const content = contentOf(reply.body)
  writeHead(res, reply)
  if (content === null) res.end()
  else if (typeof content === 'string') res.end(content)
  else if (ArrayBuffer.isView(content)) res.end(toBuffer(content))
  else return pump(content, res).catch(failed)
  return undefined
}

/** Writes a stream no faster than the client reads, and cancels it if the client goes away. */
async function pump(stream: ReadableStream<Uint8Array | string>, res: any): Promise<void> {
  const reader = stream.getReader()
  let resume: (() => void) | undefined
  function cancel(): void {
    // Nobody is left to be told of a source that fails to close.
    reader.cancel().catch(() => {})
    resume?.()
  }
  res.on('close', cancel)
  res.on('drain', () => resume?.())
  if (res.destroyed) cancel()

  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const chunk = typeof read.value === 'string' ? read.value : toBuffer(read.value)
    res.write(chunk)
    if (res.writableNeedDrain) await new Promise<void>((resolve) => (resume = resolve))
  }
  res.end()
}

/** `node:http` has no error handling, and a rejection would end the process. */
function logAndClose(res: any, error: unknown): void {
  console.error(error)
  if (res.headersSent) return res.destroy()
  for (const name of res.getHeaderNames()) res.removeHeader(name)
  res.statusCode = 500
  res.end()
}

/** Gives an error to `next`, where the call has one. */
export function passOn(args: HostArgs, error: unknown): void {
  const next = args.find(isFunction)
  // To `next`, a rejection with no reason would mean that all is well.
  if (next) next(error || new Error('The handler failed without a reason'))
  else logAndClose(responseIn(args), error)
}

/** The way to answer on a `res`. */
export const NODE_ANSWERS: Answers = {
  watch(args) {
    const res = responseIn(args)
    return (result) => result === res || res.headersSent || res.writableEnded
  },
  contentType: (args) => responseIn(args).getHeader?.('content-type'),
  send(args, reply) {
    const res = responseIn(args)
    return writeReply(res, reply, (error) => logAndClose(res, error))
  },
}

/** `node:http`, and what passes its two objects on, such as Connect. */
export const NODE: Host = {
  ...BARE,
  recognises: (args) => responseIn(args) !== undefined && BARE.recognises(args),
  adds: (arg, [req]) => isFunction(arg) || isResponseTo(req, arg),
  nodeResponse: responseIn,
  answers: NODE_ANSWERS,
  failLate: passOn,
}

// All that can fail in sending a result. It touches neither the framework nor a stream, so it can run
// before a commit.

import { isResponse } from '../../shapes.js'
import { badResult } from '../misuse.js'
import type { RawRequest } from '../raw-request.js'
import { headerOf, isBodiless, isJSON, type HeaderLines, type Reply } from '../reply.js'
import { CHALLENGE, hasChallenge } from './head.js'
import { mergeInto } from './merge.js'
import { isBlob, isRaw, replyFor } from './results.js'
import { isStatus } from './statuses.js'

/** What an endpoint's function has set of its response. */
export interface Head {
  readonly status: number
  readonly headers?: Headers | undefined
  /** The `WWW-Authenticate` for a 401 that has none. */
  readonly challenge?: string | undefined
}

/** A response that is checked and serialized. Its status is the one that the client will get. */
export interface PreparedResponse extends Reply {
  readonly status: number
}

/** `Headers` accepts most control characters, and Node then throws on them. */
const UNSENDABLE = /[^\t\x20-\x7e\x80-\xff]/

/**
 * Checks and serializes an endpoint's result. To take in headers that were set since an `earlier`
 * call, pass what that returned: its JSON is kept.
 */
export function prepareResponse(
  request: RawRequest,
  result: unknown,
  head: Head,
  earlier?: PreparedResponse,
): PreparedResponse {
  const reply = replyFor(result, head.headers?.get('content-type'))
  const { status = head.status, statusText } = reply
  const isUpgrade = reply.status === 101 && request.responder.takesResponse
  if (!isUpgrade && !isStatus(status, 200, 599))
    throw badResult('The status must be from 200 to 599', { got: status })

  let { headers, body } = reply
  if (head.headers) headers = [...mergeInto(new Headers(head.headers), headers)]
  if (status === 401 && head.challenge && !hasChallenge(request, headers))
    headers = [...headers, [CHALLENGE, head.challenge]]
  const hasGivenHeaders = head.headers !== undefined || reply.status !== undefined
  if (hasGivenHeaders) assertSendable(headers)
  // Both headers need chunks, and a server sends a body of known length whole.
  if (hasGivenHeaders && (body !== null || !isRaw(result)))
    headers = headers.filter(([name]) => name !== 'transfer-encoding' && name !== 'trailer')
  if (isBodiless(status)) {
    // A 304 may state the length of the body that the client already has.
    const dropped = ['content-type', status !== 304 && 'content-length']
    return { status, headers: headers.filter(([name]) => !dropped.includes(name)), body: null }
  }

  if (!earlier && body === null && result) assertUnread(result)
  if (earlier?.body) body = earlier.body
  else if (isJSON(body))
    body = { json: body.json, text: serialize(request, body.json, { status, headers }) }
  const prepared = { status, statusText, headers, body }
  if (hasGivenHeaders && !request.isHead) assertLength(prepared, result)
  return prepared
}

/** Returns a value as JSON, written as the framework would write it. */
export function serialize(
  { responder, args }: RawRequest,
  value: unknown,
  head: Omit<Reply, 'body'>,
): string {
  return (
    (responder.serialize ? responder.serialize(args, value, head) : JSON.stringify(value)) ?? 'null'
  )
}

/** Throws unless every framework can send these headers. A value may be secret, so none is quoted. */
export function assertSendable(headers: HeaderLines): void {
  for (const [name, value] of headers) {
    if (UNSENDABLE.test(value))
      throw badResult(`The header ${name} has a control character; encode or remove it`)
    if (name === 'content-length' && !/^\d+$/.test(value))
      throw badResult('The header content-length must be a number of bytes')
  }
}

function assertUnread(raw: any): void {
  const isRead = isResponse(raw) ? isNative(raw) && (raw.bodyUsed || raw.body?.locked) : raw.locked
  if (isRead === true) throw badResult('A body that has been read or locked cannot be sent')
}

/** On Node, Hono puts a light class in the place of `Response`, which turns slow if its body is touched. */
function isNative(response: Response): boolean {
  return Object.hasOwn(Object.getPrototypeOf(response), Symbol.toStringTag)
}

/** The length of a stream is checked while it is sent. */
function assertLength(prepared: Reply, result: unknown): void {
  const declared = headerOf(prepared, 'content-length')
  const { body } = prepared
  if (declared === undefined || (body === null && isRaw(result) && !isWhole(result))) return
  const content = isJSON(body) ? body.text : (body ?? (isBlob(result) ? result : ''))
  const { size } = new Blob([content as BlobPart])
  if (size !== Number(declared))
    throw badResult(`The header content-length is ${declared}, but the body has ${size} bytes`)
}

const isWhole = (raw: unknown): boolean => isBlob(raw) || (isResponse(raw) && !raw.body)

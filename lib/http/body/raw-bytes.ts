// The raw bytes of a body, as a webhook's signature needs them.

import type { Message } from '../adapter.js'
import { headerIn } from '../adapters/headers.js'
import { badCall } from '../misuse.js'
import type { SentBody } from '../raw-request.js'
import { bytesIn } from '../response/bytes.js'
import { isAnnounced } from './receive.js'

/** The bytes of a body, or an error if a parser has been there first and has not kept them. */
export function rawBytes(who: string, sent: SentBody, message: Message, request: any): Uint8Array {
  if ('bytes' in sent && !sent.isFromFramework) return sent.bytes
  // `rawBody` is where the parsers that keep them agree to.
  const kept = 'bytes' in sent ? sent.bytes : bytesIn(request?.rawBody)
  if (kept && isUnchanged(kept, message, 'bytes' in sent && sent.coding !== undefined)) return kept
  if (!kept && !isAnnounced(message) && !headerIn(message, 'content-type')) return new Uint8Array()
  throw badCall(
    `${who}: a provider needs the bytes of the body, but a parser has read them before this call; keep the parser off this route, or have it keep them as request.rawBody`,
  )
}

/** A framework may have decompressed a body, or decoded its text, which then has a byte-order mark. */
function isUnchanged(bytes: Uint8Array, message: Message, isCompressed: boolean): boolean {
  const length = headerIn(message, 'content-length')
  if (length !== undefined) return Number(length) === bytes.length
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
  return !hasMark && (isCompressed || !headerIn(message, 'content-encoding'))
}

// Reads the header `Authorization`. Each function returns `undefined` for another scheme than its
// own, and `null` for what is malformed.

import { bytesOf } from '../values/escapes.js'
import type { BasicUser } from './types.js'

/** RFC 7617 allows no control character, and no colon in the name. */
const USER = /^([^:\p{Cc}]*):(\P{Cc}*)$/u

/** The one word after a scheme. It may have more characters than RFC 6750 allows, as many do. */
export function afterScheme(scheme: string, header: string): string | null | undefined {
  const [sent, word, more] = header.trim().split(/[ \t]+/)
  if (sent!.toLowerCase() !== scheme.toLowerCase()) return undefined
  return word !== undefined && more === undefined ? word : null
}

/** The user of the scheme `Basic`. */
export function userIn(header: string): BasicUser | null | undefined {
  const encoded = afterScheme('Basic', header)
  if (typeof encoded !== 'string') return encoded
  const [, username, password] = USER.exec(decoded(encoded) ?? '') ?? []
  return username === undefined ? null : { username, password: password! }
}

function decoded(base64: string): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytesOf(atob(base64)))
  } catch {
    return undefined
  }
}

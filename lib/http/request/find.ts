// Finds what was sent for the keys of each part.

import type { Message } from '../adapter.js'
import { headerIn, headerNamesIn } from '../adapters/headers.js'
import { badCall } from '../misuse.js'
import { warnOfBareFlags } from '../values/bare-flags.js'
import { decodeComponent, decodeStrictly, recoverUTF8 } from '../values/escapes.js'
import { acceptsArray, type DeclaredKey } from '../values/field.js'
import { Issue } from '../values/issue.js'
import { withinPairLimit } from '../values/pair-limit.js'
import {
  invalid,
  readPairs,
  sentOf,
  type Found,
  type PairLimits,
  type Sent,
} from '../values/pairs.js'
import { fieldOfKey, type Part } from '../values/part.js'
import type { Finder, Rules } from './types.js'

/** The finder of each part that comes before the body. */
export function findersFor(
  { who, warnerOn }: Rules,
  limits: PairLimits,
): Record<'path' | 'query' | 'header' | 'cookie', Finder> {
  return {
    path: (part, { adapter, params }) =>
      findInPath(part, params, adapter.leavesParamsEscaped ?? false, who),
    query(part, raw) {
      const { adapter, args } = raw
      const found = readPairs(adapter.query(args), part.keys, limits, decodeStrictly)
      if (adapter.blursBareKeys && !(found instanceof Issue))
        warnOfBareFlags(part, found, warnerOn(raw))
      return withinPairLimit(found, part, limits)
    },
    header: (part, { message }) => findInHeaders(part, message),
    cookie: (part, { message }) => findInCookies(part, message),
  }
}

/** A path value has no way to repeat its key, so its items are joined by commas. */
function sentInPath(text: string, field: DeclaredKey): Sent {
  const isJoined = text.includes(',') && !field.options?.split && acceptsArray(field)
  return sentOf(isJoined ? text.split(',').map((item) => item.trim()) : [text])
}

/** A wildcard's segments are one string, unless its type may be an array. */
function sentInSegments(segments: (string | Issue)[], field: DeclaredKey): Sent | undefined {
  const sent = sentIfValid(segments)
  const kinds = field.input().flatMap((node) => (node.kind === 'any' && node.pipesTo) || [node])
  const isArray = kinds.some(({ kind }) => kind === 'array' || kind === 'set' || kind === 'any')
  return !sent || sent.issue || isArray ? sent : sentOf([sent.strings.join('/')])
}

function sentInHeader(text: string, field: DeclaredKey): Sent {
  const isJoined =
    text.includes(',') && (field.options?.split ?? ',') === ',' && acceptsArray(field)
  if (!isJoined) return sentOf([text])
  const items = headerItemsIn(text)
  return { ...sentOf(items.length > 0 ? items : ['']), isSplit: true }
}

/** The items of a header as RFC 9110 has them: a comma in quotes does not split, and none is empty. */
function headerItemsIn(text: string): string[] {
  const items = text.match(/(?:"(?:[^"\\]|\\.?)*"?|[^,"])+/gs) ?? []
  return items.map((item) => item.trim()).filter((item) => item !== '')
}

function sentIfValid(strings: (string | Issue)[]): Sent | undefined {
  const issue = strings.find((text) => text instanceof Issue)
  if (issue) return invalid(issue)
  return strings.length > 0 ? sentOf(strings as string[]) : undefined
}

function findInPath(part: Part, params: any, isEscaped: boolean, who: string): Found {
  const textOf = (value: any): string | Issue =>
    isEscaped ? decodeComponent(value) : String(value)

  function find(key: string): Sent | undefined {
    const field = fieldOfKey(part, key)
    const value: unknown = params?.[key] ?? undefined
    if (Array.isArray(value)) return sentInSegments(value.map(textOf), field)
    if (value !== undefined && typeof value !== 'function') {
      const text = textOf(value)
      return text instanceof Issue ? invalid(text) : sentInPath(text, field)
    }
    if (field.options?.required === false || field.options?.default !== undefined) return undefined
    throw badCall(
      `${who}: the route has no param "${key}"; mount it on a path with :${key}, or have your router set request.params`,
    )
  }
  return { sent: part.keys.map(find) }
}

/** The other headers matter only where one may be a near miss. */
function findInHeaders(part: Part, message: Message): Found {
  const sent = part.keys.map((key) => {
    const text = headerIn(message, key.toLowerCase())
    return text === undefined ? undefined : sentInHeader(text, fieldOfKey(part, key))
  })
  if (!sent.includes(undefined)) return { sent }
  const known = part.keys.map((key) => key.toLowerCase())
  const others = headerNamesIn(message).filter((name) => !known.includes(name))
  return { sent, others: others.map((name) => [name, null]) }
}

function findInCookies(part: Part, message: Message): Found {
  const cookies = (headerIn(message, 'cookie') ?? '').split(';').flatMap(cookieIn)

  function find(key: string): Sent | undefined {
    const all = cookies.filter(([name]) => name === key).map(([, raw]) => decodeComponent(raw))
    // Of several cookies of one name, a browser sends that of the nearest path first.
    const strings = acceptsArray(fieldOfKey(part, key)) ? all : all.slice(0, 1)
    return sentIfValid(strings)
  }
  return {
    sent: part.keys.map(find),
    others: cookies.filter(([name]) => !part.keys.includes(name)),
  }
}

/** Each cookie has its own encoding, since other apps set some. */
function cookieIn(bytes: string): [name: string, raw: string][] {
  const pair = recoverUTF8(bytes)
  const equals = pair.indexOf('=')
  if (equals < 0) return []
  const value = pair.slice(equals + 1).trim()
  return [[pair.slice(0, equals).trim(), value.replace(/^"(.*)"$/s, '$1')]]
}

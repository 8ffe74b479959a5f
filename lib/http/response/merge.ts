// The one rule by which a response's headers join those that middleware has set before it.

import type { HeaderLines } from '../reply.js'

/** A header with all that is to be sent of it. Only `set-cookie` has an array. */
export type Merged = [name: string, value: string | string[]]

/**
 * What each of the given headers must become. Cookies come after the earlier ones, so that they
 * win. `Vary` names what either names. Any other header replaces the earlier one.
 */
export function merged(lines: HeaderLines, earlier: (name: string) => unknown): Merged[] {
  const headers: Merged[] = []
  const cookies: string[] = []
  for (const [name, value] of lines) {
    if (name === 'set-cookie') cookies.push(value)
    else headers.push([name, name === 'vary' ? varying(linesOf(earlier(name)), value) : value])
  }
  if (cookies.length === 0) return headers
  // A `Response` that a framework has built already holds the earlier cookies.
  const others = linesOf(earlier('set-cookie')).filter((cookie) => !cookies.includes(cookie))
  return [...headers, ['set-cookie', [...others, ...cookies]]]
}

/** Merges headers into a `Headers`, and returns that. */
export function mergeInto(headers: Headers, lines: HeaderLines): Headers {
  for (const [name, value] of merged(lines, readerOf(headers))) {
    headers.delete(name)
    for (const line of linesOf(value)) headers.append(name, line)
  }
  return headers
}

/** The way to ask a `Headers` for an earlier header. */
export function readerOf(headers: Headers): (name: string) => unknown {
  return (name) => (name === 'set-cookie' ? headers.getSetCookie() : headers.get(name))
}

/** The lines of a header that may be absent, a string or an array. */
export function linesOf(value: unknown): string[] {
  return [value ?? []].flat().map(String)
}

/** The `Set-Cookie` line that sets a cookie of this name, if there is one. */
export function cookieNamed(name: string, lines: HeaderLines): string | undefined {
  return lines.find(([header, line]) => header === 'set-cookie' && line.startsWith(`${name}=`))?.[1]
}

function varying(earlier: string[], own: string): string {
  const names = [...earlier, own].flatMap((line) => line.match(/[^\s,]+/g) ?? [])
  const lower = names.map((name) => name.toLowerCase())
  if (names.includes('*')) return '*'
  return names.filter((name, at) => lower.indexOf(name.toLowerCase()) === at).join(', ')
}

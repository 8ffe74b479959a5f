// An endpoint and its providers each declare keys of the same request, and may declare the same one.

import { Issue, PartIssues } from '../values/issue.js'
import type { Declared } from './declared.js'
import type { Credential, Finder, Issues } from './types.js'

/** A key in its part, as a string that is the same for each spelling of a header. */
export function qualifiedKey(where: string, key: string): string {
  return `${where} ${where === 'header' ? key.toLowerCase() : key}`
}

/** Whether a credential is sent under a key, whose value must then stay out of all messages. */
export function isSecret(credentials: readonly Credential[], where: string, key: string): boolean {
  return credentials.some((one) => qualifiedKey(one.in, one.key) === qualifiedKey(where, key))
}

/** A key that somebody else has declared is neither unknown to a strict schema, nor a near miss. */
export function withoutKeysOfOthers(
  find: Finder,
  declared: Declared,
  all: readonly Declared[],
): Finder {
  const where = declared.in
  const theirs = all
    .filter((other) => other !== declared && other.in === where)
    .flatMap((other) => other.part.keys.map((key) => qualifiedKey(where, key)))
  if (theirs.length === 0) return find

  const isTheirs = (key: string): boolean =>
    [key, key.replace(/\[\d*\]$/, '')].some((one) => theirs.includes(qualifiedKey(where, one)))
  return (part, raw) => {
    const found = find(part, raw)
    if (found instanceof Issue) return found
    return { sent: found.sent, others: found.others?.filter(([key]) => !isTheirs(key)) }
  }
}

/** A schema's own message may quote the value, so this takes its place for a credential. */
const NOT_VALID = /* @__PURE__ */ new Issue('is not valid')

/** Where an endpoint and a provider reject the same key, only the issues of the first are listed. */
export function shownIssues(all: Issues, credentials: readonly Credential[]): Issues {
  const firstByKey = new Map<string, PartIssues>()
  return all.map(([where, issues]) => {
    const entries = issues.entries.flatMap(([key, issue]): PartIssues['entries'] => {
      const topic = qualifiedKey(where, key || issue.rule)
      if (!firstByKey.has(topic)) firstByKey.set(topic, issues)
      if (firstByKey.get(topic) !== issues) return []
      return [[key, isSecret(credentials, where, key) ? NOT_VALID : issue]]
    })
    return [where, new PartIssues(entries, issues.unlisted)]
  })
}

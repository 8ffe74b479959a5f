import type { Found } from './pairs.js'
import { sentFor, type Part } from './part.js'
import type { Warn } from './warn.js'

/** For a framework that cannot tell `?flag` from `?flag=`: warns where that has decided a value. */
export function warnOfBareFlags({ fields, keys }: Part, found: Found, warn: Warn): void {
  for (const one of fields) {
    const text = sentFor(one, keys, found)?.strings.at(-1)
    const isEmpty = text === null || text === ''
    if (!isEmpty || !one.input().some(({ kind }) => kind === 'boolean')) continue
    warn(
      `this framework cannot tell ?${one.key} from ?${one.key}=, and both are taken for ${text === null ? 'true' : 'absent'}; have clients send true or false`,
    )
  }
}

import type { Resolved } from './model.js'

/** Up to this many values, walking the list is faster than making a map. */
const MOST_WALKED = 16

/** Finds the latest value of a provider in the list of a call's values, which may be long. */
export class ResolvedIndex {
  /** The values up to `#latest`, by their providers. */
  #byProvider: Map<object, Resolved> | undefined
  #latest: Resolved | undefined

  find(provider: object, list: Resolved | undefined): Resolved | undefined {
    const latest = this.#latestOf(provider, list)
    return latest?.isVoid ? undefined : latest
  }

  #latestOf(provider: object, list: Resolved | undefined): Resolved | undefined {
    if (!this.#byProvider) {
      let resolved = list
      for (let count = 0; count < MOST_WALKED; count++, resolved = resolved.earlier)
        if (!resolved || resolved.provider === provider) return resolved
    }
    return this.#indexOf(list).get(provider)
  }

  #indexOf(list: Resolved | undefined): Map<object, Resolved> {
    const byProvider = (this.#byProvider ??= new Map())
    if (list === this.#latest) return byProvider

    const added: Resolved[] = []
    let resolved = list
    for (; resolved && resolved !== this.#latest; resolved = resolved.earlier) added.push(resolved)
    // A retry goes on from an earlier value, and has none of those that followed it.
    if (!resolved) byProvider.clear()
    for (const one of added.reverse()) byProvider.set(one.provider, one)
    this.#latest = list
    return byProvider
  }
}

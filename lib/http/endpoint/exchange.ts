// One call of an endpoint, as the providers beneath it meet it.

import type { Fakes } from '../../inject/recipe.js'
import { servedWith, type Served } from '../../inject/served.js'
import { after } from '../../pending.js'
import type { Asks, Given } from './asks.js'
import { unlessError } from './errors.js'
import type { Results } from './returns.js'

/** Who has called an endpoint, and what has become of the answer so far. */
export interface Party {
  readonly kind: 'host' | 'direct'
  readonly head: { readonly status: number }
  /** Whether the function has answered by itself, which `returns` has no say in. */
  readonly hasAnswered: (result: undefined) => boolean
}

/** What one call has for its providers, and what it makes of its result. */
export class Exchange implements Served {
  fakes: Fakes | undefined
  readonly #results: Results
  readonly #isFinal: ReadonlyMap<object, boolean>
  readonly #party: Party
  #given: Map<Asks['config'], Given> | undefined

  constructor(results: Results, isFinal: ReadonlyMap<object, boolean>, party: Party) {
    this.#results = results
    this.#isFinal = isFinal
    this.#party = party
  }

  /** Keeps what there is for a provider that reads the request. */
  give({ config }: Asks, given: Given): void {
    this.#given ??= new Map()
    this.#given.set(config, given)
  }

  givenTo({ config }: Asks): Given | undefined {
    return this.#given?.get(config)
  }

  judge(layer: object, result: unknown): unknown {
    const isFinal = this.#isFinal.get(layer)
    // A function that was called from this one has providers of its own.
    if (isFinal === undefined) return result
    unlessError(result)
    if (!isFinal || this.#party.hasAnswered(undefined)) return result
    // A teardown may still add to the result, so what is sent is made later.
    return after(this.filtered(result), () => result)
  }

  /** What is sent for a result, or a promise of that. */
  filtered(result: unknown): unknown {
    return this.#results.filtered(result, this.#party.head.status, this.#party.kind)
  }
}

/** The exchange that a first argument belongs to, if it is the one object beneath an endpoint. */
export function exchangeOf(values: unknown): Exchange | undefined {
  return servedWith(values) as Exchange | undefined
}

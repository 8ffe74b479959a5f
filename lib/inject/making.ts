// Makes a layer's value in one call: first what it needs, and each provider once.

import { isAsync, isThenable } from '../values.js'
import { appValue } from './app.js'
import { isValue } from './forms.js'
import type { Made } from './kept.js'
import { runWith, type InjectCall } from './layer.js'
import { opening, startingLazily } from './lazy.js'
import { sharedValue, sharing } from './outermost.js'
import { inForce, refuseError, startMaking, type Fakes, type Need } from './recipe.js'
import { fakesIn } from './served.js'

/** What is left to do. It is never changed, since a `scoped` provider may run the rest again. */
interface Todo {
  readonly need: Need
  /** Set once its own needs stand before it. */
  readonly from?: readonly Need[]
  readonly next: Todo | undefined
}

export class Making {
  readonly #call: InjectCall
  readonly #fakes: Fakes | undefined
  readonly #wanted: Need
  /** The values up to `#latest`, by their providers. */
  readonly #index = new Map<object, Made>()
  #latest: Made | undefined
  #isReading = false

  constructor(call: InjectCall) {
    this.#call = call
    this.#fakes = fakesIn(call.args[0])
    this.#wanted = this.#inForce(call.layer.memo.need)
  }

  /** Makes whatever is still missing, and runs what is inside the layer. */
  run(carried: Made | undefined): unknown {
    return this.#goOn({ need: this.#wanted, next: undefined }, carried)
  }

  /** The same, where generated code has started a provider that gave more than a value. */
  resume(need: Need, given: unknown, carried: Made | undefined): unknown {
    return this.#open(need, given, false, { need: this.#wanted, next: undefined }, carried)
  }

  /** A loop, so that a long chain of needs takes no room on the stack. */
  #goOn(todo: Todo | undefined, carried: Made | undefined): unknown {
    const call = this.#call
    while (todo && !call.answered) {
      const { need, from, next }: Todo = todo
      const { provider, lifetime } = need.recipe

      if (from) {
        const needs = from.map((one) => this.#valueFor(one, carried)!)
        const waited = needs.some((made) => made.waited)
        const given = startMaking(need.recipe, needs, call)
        if (lifetime !== 'call' || !isValue(given))
          return this.#open(need, given, waited, next, carried)
        refuseError(need.recipe, given)
        carried = { provider, value: given, earlier: carried, waited }
      } else if (!this.#valueFor(need, carried)) {
        if (lifetime === 'outermost' && !this.#isReading) return this.#whenRead(todo, carried)
        const shared = SHARED[lifetime]?.(need, call)
        if (isThenable(shared))
          return shared.then((made) => this.#goOn(next, { ...made, earlier: carried }))
        if (!shared || need.recipe.isFake) {
          todo = this.#withNeeds(todo)
          continue
        }
        carried = { ...shared, earlier: carried }
      }
      todo = next
    }
    return this.#fill(carried)
  }

  /** Goes on once a provider has given its value, for as long as it holds that open. */
  #open(need: Need, given: unknown, waited: boolean, next?: Todo, earlier?: Made): unknown {
    const { provider, lifetime } = need.recipe
    const call = this.#call
    return opening(call, need.name, given, (value, isLater) => {
      refuseError(need.recipe, value)
      const made = { provider, value, earlier, waited: waited || isLater }
      const rest = (): unknown => this.#goOn(next, made)
      return lifetime === 'outermost' ? sharing(made, call, rest) : rest()
    })
  }

  /** Only its reader knows inside which call a generator runs. */
  #whenRead(todo: Todo, carried: Made | undefined): unknown {
    this.#isReading = true
    return startingLazily(this.#call, todo.need.name, () => this.#goOn(todo, carried))
  }

  #withNeeds({ need, next }: Todo): Todo {
    const from = need.recipe.needs.map((one) => this.#inForce(one))
    const own: Todo = { need, from, next }
    return from.reduceRight((later, one) => ({ need: one, next: later }), own)
  }

  #inForce(need: Need): Need {
    const fake = this.#fakes?.get(need.recipe.provider)
    return fake ? { name: need.name, recipe: fake } : inForce(need)
  }

  #valueFor({ recipe: { provider } }: Need, carried: Made | undefined): Made | undefined {
    if (carried !== this.#latest) {
      const isNext = carried?.earlier === this.#latest
      if (!isNext) this.#index.clear()
      for (let made = carried; made; made = isNext ? undefined : made.earlier)
        this.#index.set(made.provider, made)
      this.#latest = carried
    }
    return this.#index.get(provider)
  }

  #fill(carried: Made | undefined): unknown {
    const call = this.#call
    const { memo, subject } = call.layer
    const { need } = memo
    const made = this.#valueFor(this.#wanted, carried)
    const filled = made && { ...made, earlier: carried, filled: need.name }
    const rest = (): unknown => runWith(call, made?.value, filled)
    // The call's type is a promise, though a value that is shared or faked is there at once.
    const isPromised = (made?.waited || need.recipe.waits) && !isAsync(subject.tag)
    return isPromised ? new Promise((resolve) => resolve(rest())) : rest()
  }
}

/** How to find a value that another call may have made. */
const SHARED = { call: undefined, outermost: sharedValue, app: appValue }

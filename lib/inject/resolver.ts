// Resolves the value of one layer in one call: first its dependencies, and each provider once.

import { nextOf, type Layer, type Stack } from '../runner/layer.js'
import { toPromise } from '../runner/waiting.js'
import { isAsync } from '../values.js'
import { currentScope } from './async-scope.js'
import { addInput, assertNoError, callFactory, effective, runningBuild } from './build.js'
import { hold } from './close.js'
import { continueFrom, runSharedFactory } from './factory.js'
import { mustRun } from './halt.js'
import { ownEnvironment } from './own-layers.js'
import { runWith } from './layer.js'
import { startLazily } from './lazy.js'
import type {
  AsyncScope,
  Build,
  CallContext,
  Dependency,
  Environment,
  InjectCall,
  Next,
  Override,
  Resolution,
  Resolved,
} from './model.js'
import { isValue } from './open.js'
import { findShared } from './outermost.js'
import { ResolvedIndex } from './resolved-index.js'
import { acquire, readySingleton } from './singleton.js'
import { withoutOverridden, withoutTransaction } from './stale.js'

/** What is left to do. It is never changed, since a retry runs the rest again. */
interface Todo {
  readonly dependency: Dependency
  /** Whether its value is shared with nested calls, or is part of one that is. */
  readonly isShared: boolean
  /** Set once its own dependencies stand before it. */
  readonly from?: readonly Dependency[]
  /** Runs in the place of the factory. */
  readonly start?: ((from: readonly Resolved[], rest: Next) => unknown) | undefined
  readonly next: Todo | undefined
}

export class Resolver implements Resolution {
  readonly call: InjectCall
  readonly context: CallContext | undefined
  environment: Environment
  #scope: AsyncScope
  /** Set where a factory has made this call, whose value is then built from ours. */
  #caller: Build | undefined
  readonly #index = new ResolvedIndex()
  readonly #wanted: Todo
  #waits: boolean
  #isReading = false

  constructor(call: InjectCall, earlier: Resolved | undefined) {
    const own = ownEnvironment(call, earlier)
    const { dependency } = call.layer.data
    this.call = call
    this.context = own?.context
    this.#scope = currentScope()
    this.environment = own ?? this.#scope.environment
    this.#caller = runningBuild(this.#scope)
    this.#waits = dependency.definition.waits
    this.#wanted = this.#todo(dependency, false, undefined)
  }

  get isAsync(): boolean {
    return this.#waits || isAsync(this.call.layer.subject.tag)
  }

  /** Resolves whatever is still missing, and runs what is inside the layer. */
  run(earlier: Resolved | undefined): unknown {
    this.context?.halt?.beforeLayer(this.call.args)
    // The call's type is a promise, even where a shared value or a fake is there at once.
    try {
      const result = this.#continue(
        this.#wanted,
        withoutOverridden(earlier, this.environment.overrides),
      )
      return this.#mustPromise(earlier) ? toPromise(result) : result
    } catch (error) {
      if (this.#mustPromise(earlier)) return Promise.reject(error)
      throw error
    }
  }

  /** The same, where generated code has started a factory that returned more than a value. */
  resume(dependency: Dependency, given: unknown, earlier: Resolved | undefined): unknown {
    const rest = this.#rest(this.#wanted, earlier)
    return continueFrom(this, { dependency, given, waited: false, call: this.call }, rest)
  }

  /** A sync driver must see a throw as a throw, so no layer inside its callback makes a promise. */
  #mustPromise(earlier: Resolved | undefined): boolean {
    const { layer } = this.call
    if (!this.#waits || isAsync(layer.subject.tag)) return false
    if (this.#scope.shared.some(({ isRunningSync }) => isRunningSync)) return false
    while (earlier && !earlier.promisedBy) earlier = earlier.earlier
    return !earlier || hasAroundHook(earlier.promisedBy!, layer)
  }

  /** A loop, so that a long chain of dependencies takes no room on the stack. */
  #continue(todo: Todo | undefined, earlier: Resolved | undefined): unknown {
    const { call } = this
    while (todo && !call.answered) {
      const { dependency, isShared, from, start, next }: Todo = todo
      const { provider, lifetime, transaction, drain } = dependency.definition

      if (from) {
        const values = from.map((one) => this.#index.find(one.definition.provider, earlier)!)
        const halt = this.context?.halt
        if (halt && values.some(({ value }) => halt.isInvalid(value))) throw halt.error
        if (start) return start(values, this.#rest(next, earlier))
        if (isShared) return runSharedFactory(this, dependency, values, this.#rest(next, earlier))

        const waited = values.some((one) => one.waited)
        const given = callFactory(dependency.definition, values, call, this.context)
        if (!isValue(given))
          return continueFrom(this, { dependency, given, waited, call }, this.#rest(next, earlier))
        assertNoError(dependency.definition, given)
        earlier = { provider, value: given, earlier, waited }
      } else if (this.#index.find(provider, earlier)) {
        // It has been resolved in this call.
      } else if (lifetime === 'call') {
        todo = this.#withDependencies(todo)
        continue
      } else if ((lifetime === 'outermost' || drain) && !this.#isReading) {
        return this.#whenRead(todo, earlier)
      } else if (lifetime === 'app') {
        const overrides = this.#overrides(isShared)
        const ready = overrides.length === 0 && readySingleton(dependency)
        if (!ready) return this.#acquire(dependency, overrides, this.#rest(next, earlier))
        earlier = this.#add(ready, earlier)
      } else if (transaction) {
        return this.#join(todo, earlier)
      } else {
        const shared = findShared(this, dependency)
        // A call that gets a value which was built on a transaction takes part in that transaction.
        const unjoined = shared?.build.transactions.find(
          ({ definition }) => !this.#index.find(definition.provider, earlier),
        )
        if (!shared || unjoined) {
          const { name } = dependency
          todo = unjoined
            ? { dependency: { name, definition: unjoined.definition }, isShared, next: todo }
            : this.#withDependencies(todo)
          continue
        }
        earlier = this.#add(shared.resolved!, earlier)
      }
      todo = next
    }
    return this.#fill(earlier)
  }

  #todo(asked: Dependency, isInShared: boolean, next: Todo | undefined): Todo {
    const { provider, lifetime } = asked.definition
    const { sharedInputs } = this.call.layer.data
    const isShared = isInShared || lifetime === 'outermost' || sharedInputs?.has(provider) === true
    const dependency = effective(asked, this.#overrides(isShared), this.#caller)
    return {
      dependency,
      isShared: isShared || dependency.definition.lifetime === 'outermost',
      next,
    }
  }

  #overrides(isShared: boolean): readonly Override[] {
    return isShared || this.context ? this.environment.withFakes : this.environment.overrides
  }

  #withDependencies({ dependency, isShared, start, next }: Todo): Todo {
    const from: Dependency[] = []
    let todo: Todo = { dependency, isShared, from, start, next }
    const { dependencies } = dependency.definition
    for (let at = dependencies.length - 1; at >= 0; at--) {
      todo = this.#todo(dependencies[at]!, isShared, todo)
      from.push(todo.dependency)
    }
    from.reverse()
    return todo
  }

  #add(resolved: Resolved, earlier: Resolved | undefined, provider = resolved.provider): Resolved {
    const { value, waited, build, transaction } = resolved
    if (waited) this.#waits = true
    if (this.#caller) addInput(this.#caller, resolved)
    return { provider, value, earlier, waited, build, transaction }
  }

  #rest(next: Todo | undefined, earlier: Resolved | undefined): Next {
    return (resolved, alias) => {
      const added = this.#add(resolved, earlier)
      return this.#continue(next, alias ? this.#add(resolved, added, alias) : added)
    }
  }

  /** Only its reader knows inside which call a generator runs. */
  #whenRead(todo: Todo, earlier: Resolved | undefined): unknown {
    this.#isReading = true
    if (!this.call.layer.data.startsLazily) return this.#continue(todo, earlier)
    return startLazily(this.call, todo.dependency.name, () => {
      this.#scope = currentScope()
      if (!this.context) this.environment = this.#scope.environment
      return this.#continue(todo, earlier)
    })
  }

  #acquire(dependency: Dependency, overrides: readonly Override[], rest: Next): unknown {
    const client = { call: this.call, overrides, by: this.#scope.singleton }
    return acquire(dependency, client, (singleton) => {
      const run = (): unknown => rest(singleton.resolved!)
      // A stream may outlast the override with which the singleton was built.
      const mayOutlast =
        this.call.layer.data.untilDone && singleton.build.environment.overrides.length > 0
      return singleton.isCounted || mayOutlast ? hold(singleton, this.call, run) : run()
    })
  }

  #join(todo: Todo, earlier: Resolved | undefined): unknown {
    const { dependency, next } = todo
    const transaction = dependency.definition.transaction!
    return transaction.join(this, dependency, this.#rest(next, earlier), (target, start) => {
      const isSecond =
        transaction.isSeparate && this.#index.find(target.definition.provider, earlier)
      const kept = isSecond ? withoutTransaction(earlier, target, transaction.of!) : earlier
      return this.#continue(this.#withDependencies({ ...todo, dependency: target, start }), kept)
    })
  }

  #fill(earlier: Resolved | undefined): unknown {
    const { call } = this
    const { layer } = call
    const halt = this.context?.halt
    if (halt && !call.answered && !mustRun(layer.inner, this.environment, halt)) throw halt.error

    const { provider } = this.#wanted.dependency.definition
    const resolved = this.#index.find(provider, earlier)
    if (!resolved) return runWith(call, undefined, undefined)
    const { value, waited, build, transaction } = resolved
    if (waited) this.#waits = true
    const filled = layer.data.slot?.name
    const promisedBy = this.#waits ? layer : undefined
    return runWith(call, value, {
      provider,
      value,
      earlier,
      waited,
      build,
      transaction,
      filled,
      promisedBy,
      overrides: this.environment.overrides,
    })
  }
}

/** Whether a hook between two layers gets the inner one's result as it is, and may call `then`. */
function hasAroundHook(outer: Layer, inner: Layer): boolean {
  let stack: Stack = nextOf(outer)
  while (stack.step && stack !== inner && stack.step.traits.listedAs !== 'around')
    stack = nextOf(stack)
  return stack !== inner
}

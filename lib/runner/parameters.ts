import { byNameFor, bindingsIn, type ByName } from '../signature/named.js'
import { endsInOptions } from '../signature/place.js'
import type { Signature } from '../signature/types.js'
import { isObject, type AnyFunction } from '../values.js'
import { shared, SLOW_TO_REPAY } from './shared.js'
import { tryGenerate, Source } from './source.js'
import { signatureIn } from './versions.js'

/** A function's parameters. Unless they are given, they are read from its source on first use. */
export class ParameterList {
  declare readonly fn: AnyFunction
  #signature: Signature | undefined
  #byName: ByName | undefined
  #calls = 0

  constructor(fn: AnyFunction, stated?: Signature) {
    this.fn = fn
    this.#signature = stated
  }

  /** `undefined` for a native or bound function. */
  get signature(): Signature | undefined {
    return (this.#signature ??= signatureIn(this.fn))
  }

  /** Returns the arguments by name. Once this method is hot, generated code replaces it. */
  named(args: readonly unknown[]): Record<string, unknown> {
    const byName = (this.#byName ??= byNameFor(this.signature ?? []))
    if (this.#calls++ < shared.coldCalls * SLOW_TO_REPAY) return byName(args)
    this.named = tryGenerate(() => compileNamed(this.signature ?? [], byName)) ?? byName
    return this.named(args)
  }
}

/** Unrolls the loop of `byName`, so that each name has a store of its own. */
function compileNamed(signature: Signature, byName: ByName): AnyFunction | undefined {
  const bindings = bindingsIn(signature)
  const names = new Set(bindings.map(({ name }) => name))
  if (names.has('__proto__')) return undefined

  const source = new Source()
  const stores = bindings.map(({ name, index, keyed, rest }) => {
    const key = source.value(name)
    const arg = `args[${index}]`
    if (rest) return `r[${key}] = args.slice(${index});`
    if (!keyed) return `if (args.length > ${index}) r[${key}] = ${arg};`
    return `if (${source.call(isObject, arg)} && ${key} in ${arg}) r[${key}] = ${arg}[${key}];`
  })
  // Any further key of the options object is left to `byName`.
  const general = source.call(byName, 'args')
  const others = `for (const key in args[${signature.length - 1}]) if (!${source.value(names)}.has(key)) return ${general};`
  return source.evaluate(
    ['args'],
    `${endsInOptions(signature) ? others : ''} const r = {}; ${stores.join('')} return r`,
  )
}

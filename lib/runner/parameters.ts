import { byName, namesIn, type Names } from '../signature/named.js'
import type { Signature } from '../signature/types.js'
import { isObject, type AnyFunction } from '../values.js'
import { CALLS_BEFORE_COMPILING, Source } from './source.js'
import { settings, signatureIn } from './versions.js'

/** A function's parameters. Unless they are stated, they are read when they are first asked for. */
export class ParameterList {
  readonly #fn: AnyFunction
  #signature: Signature | undefined
  #names: Names | undefined
  #calls = 0

  constructor(fn: AnyFunction, stated?: Signature) {
    this.#fn = fn
    this.#signature = stated
  }

  /** `undefined` for a native or bound function. */
  get signature(): Signature | undefined {
    return (this.#signature ??= signatureIn(this.#fn))
  }

  /** Gives a list of arguments by name. Once this is hot, generated code takes its place. */
  named(args: readonly unknown[]): Record<string, unknown> {
    const names = (this.#names ??= namesIn(this.signature ?? []))
    if (++this.#calls === CALLS_BEFORE_COMPILING && settings.compile) {
      this.named = compileNamed(names) ?? this.named
    }
    return byName(names, args)
  }
}

/** Writes out the loop of `byName`, so that each name has a store of its own. */
function compileNamed(names: Names): AnyFunction | undefined {
  if (names.places.some(({ name }) => name === '__proto__')) return undefined
  const source = new Source()
  const stores = names.places.map(({ name, index, keyed, rest }) => {
    const key = source.value(name)
    const arg = `args[${index}]`
    if (rest) return `r[${key}] = args.slice(${index});`
    const holds = keyed ? ` && ${source.call(isObject, arg)} && ${key} in ${arg}` : ''
    return `if (args.length > ${index}${holds}) r[${key}] = ${keyed ? `${arg}[${key}]` : arg};`
  })
  return source.evaluate(['args'], `const r = {}; ${stores.join('')} return r`)
}

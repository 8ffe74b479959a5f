import type { AnyFunction } from '../values.js'
import { settings } from './versions.js'

/** Compiling costs about as much as a thousand cold calls, so it waits for that many. */
export const CALLS_BEFORE_COMPILING = 1000

const MOST_ARGUMENTS = 12

/** Generated code tests the result in line, so that the engine learns each function's own. */
export const IS_THENABLE = "typeof r?.then === 'function'"

/** Generated code in the making. It is fixed text and numbers: all else comes in as a value. */
export class Source {
  readonly #values: unknown[] = []
  #declarations = ''
  #serial = 0

  /** The name by which the code knows a value. */
  value(value: unknown): string {
    return `v${this.#values.push(value) - 1}`
  }

  /** A name that is not in use. */
  variable(): string {
    return `x${this.#serial++}`
  }

  /** Names for a list of arguments. A longer list than they hold takes the unusual path. */
  variables(count: number): string[] {
    return Array.from({ length: Math.min(count, MOST_ARGUMENTS) }, () => this.variable())
  }

  /** An expression that calls a function. */
  call(fn: unknown, ...args: readonly string[]): string {
    return `${this.value(fn)}(${args.join()})`
  }

  /** Declares a function beside the main one, and gives its name. */
  declare(parameters: readonly string[], body: string): string {
    const name = this.variable()
    this.#declarations += `function ${name}(${parameters.join()}) { ${body} }`
    return name
  }

  /** Makes the main function, unless code generation is forbidden. */
  evaluate(parameters: readonly string[], body: string): AnyFunction | undefined {
    const names = this.#values.map((_, index) => `v${index}`)
    // The engine shares what it learns between equal sources, so each gets a serial number.
    const text = `'use strict'; ${this.#declarations} return function compiled(${parameters.join()}) { ${body} } // ${settings.compiled++}`
    try {
      // oxlint-disable-next-line typescript/no-implied-eval
      return new Function(...names, text)(...this.#values)
    } catch {
      // Code generation is forbidden here, and another attempt would only be reported again.
      settings.compile = false
      return undefined
    }
  }
}

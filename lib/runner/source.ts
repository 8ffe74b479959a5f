import type { AnyFunction } from '../values.js'
import { settings } from './versions.js'

const MOST_ARGUMENTS = 12

/** Where generated code appears to be. Debuggers skip `node_modules` by default. */
const URL = 'predecorate:///node_modules/predecorate/generated.js'

/** A stack trace does not mark code that has a `sourceURL` as evaluated, so the name says it. */
const NAME = "'compiled by eval at run time'"

/** Generated code tests the result in line, so that the engine learns each function's own. */
export const IS_THENABLE = "typeof r?.then === 'function'"

/** Builds generated code from fixed strings and numbers. Everything else is passed in as a value. */
export class Source {
  readonly #values: Record<string, unknown> = {}
  #declarations = ''
  #serial = 0

  /** The name by which the code knows a value. */
  value(value: unknown): string {
    const name = this.variable()
    this.#values[name] = value
    return name
  }

  /** A name that is not in use. */
  variable(): string {
    return `x${this.#serial++}`
  }

  /** Names for arguments. A call with more arguments than these takes the slow path. */
  variables(count: number): string[] {
    return Array.from({ length: Math.min(count, MOST_ARGUMENTS) }, () => this.variable())
  }

  /** An expression that calls a function. */
  call(fn: unknown, ...args: readonly string[]): string {
    return `${this.value(fn)}(${args.join()})`
  }

  /** Declares a function beside the main one, and returns its name. */
  declare(parameters: readonly string[], body: string): string {
    const name = this.variable()
    this.#declarations += `const ${name} = ${emitFunction(parameters, body)};`
    return name
  }

  /** Evaluates the code, and returns the main function. */
  evaluate(parameters: readonly string[], body: string): AnyFunction {
    // The engine shares what it learns between equal sources, so each gets a serial number.
    const text = `'use strict'; ${this.#declarations} return ${emitFunction(parameters, body)} // ${settings.compiled++}\n//# sourceURL=${URL}`
    // oxlint-disable-next-line typescript/no-implied-eval
    return new Function(...Object.keys(this.#values), text)(...Object.values(this.#values))
  }
}

function emitFunction(parameters: readonly string[], body: string): string {
  return `{ ${NAME}(${parameters.join()}) { ${body} } }[${NAME}]`
}

/** Runs a job that generates code, unless that is forbidden. A failure returns `undefined`. */
export function tryGenerate(job: () => AnyFunction | undefined): AnyFunction | undefined {
  if (!settings.compile) return undefined
  try {
    return job()
  } catch (error) {
    // Where code generation is forbidden, another attempt would only be reported again.
    // Most runtimes throw an `EvalError` for it, and Trusted Types and SES a `TypeError`.
    if (/^(Eval|Type)Error$/.test((error as Error).name)) settings.compile = false
    return undefined
  }
}

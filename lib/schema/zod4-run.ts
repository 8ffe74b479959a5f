// Runs a schema of zod 4. Its own `validate` tries a sync run first and drops the promise of an
// async check, so that check runs twice and its rejection ends the process. One run that allows
// promises has neither problem, and is still sync where it meets none.

import { after } from '../pending.js'
import type { Validator } from './library.js'
import type { ValidationResult } from './standard.js'

/** What zod's internal `run` takes and returns. Its issues have no messages yet. */
interface Payload {
  readonly value: unknown
  readonly issues: unknown[]
}

/** A getter may make a new schema for each level, and so one that has no end. */
const MAX_LAZY = 100

/** The types of schema and of check that never wait. A codec is a `pipe` with a `transform`. */
const NEVER_WAITS =
  /^(?:string|number|bigint|boolean|date|enum|literal|template_literal|null|undefined|void|never|any|unknown|nan|file|array|tuple|set|map|object|record|union|intersection|lazy|pipe|optional|nonoptional|nullable|default|prefault|catch|readonly|(?:less|greater)_than|multiple_of|\w+_format|(?:min|max)_\w+|\w+_equals|mime_type|overwrite|describe|meta)$/

/** The validator of a schema, unless zod's `validate` does not use `run` as this file does. */
export function validatorOf(schema: any): Validator | undefined {
  const copy = new schema._zod.constr(schema._zod.def)
  let runArgs: unknown

  /** What the public `validate` makes of a payload. This adds the message to each issue. */
  function replay(payload: Payload): any {
    copy._zod.run = (...args: unknown[]) => ((runArgs = args), payload)
    return copy['~standard'].validate(0)
  }
  const isAsExpected =
    replay({ value: 1, issues: [] }).value === 1 &&
    replay({ value: 1, issues: [{ message: 'x' }] }).issues[0].message === 'x' &&
    JSON.stringify(runArgs) === '[{"value":0,"issues":[]},{"async":false}]'
  if (!isAsExpected) return undefined

  let async = asyncSettingOf(schema)

  function run(value: unknown): Payload | Promise<Payload> {
    try {
      return schema._zod.run({ value, issues: [] }, { async })
    } catch (error) {
      if (async || !/Promise during synchronous parse/.test(String(error))) throw error
      async = true
      return run(value)
    }
  }

  function resultOf({ value, issues }: Payload, limit: number): ValidationResult {
    if (issues.length === 0) return { value }
    const listed = issues.slice(0, limit)
    return {
      // The value is rejected even if the replay loses its issues.
      issues: replay({ value: 0, issues: listed }).issues ?? [],
      unlisted: issues.length - listed.length,
    }
  }
  return (value, limit) => {
    const payload = run(value)
    return payload instanceof Promise
      ? payload.then((settled) => resultOf(settled, limit))
      : resultOf(payload, limit)
  }
}

/**
 * Runs a schema backward. The caller validates what this returns, so no bad value can pass here.
 * The public `encode` is sync, and zod/mini has none.
 */
export function encode(schema: any, output: unknown): ValidationResult | Promise<ValidationResult> {
  const payload = schema._zod.run?.({ value: output, issues: [] }, { direction: 'backward' })
  return after(payload ?? { value: schema.encode(output) }, ({ value, issues }) =>
    issues?.length ? { issues: [] } : { value },
  )
}

/**
 * With `false` zod runs compiled code, which is only safe where no promise can arise. With
 * `undefined` it takes promises as they come, but for the transforms of zod/mini: they throw on
 * one, and with `true` they always make one.
 */
function asyncSettingOf(schema: any): boolean | undefined {
  const nodes = new Set<any>([schema])
  let setting: false | undefined = false
  let lazies = 0
  for (const { _zod } of nodes) {
    const { def } = _zod
    if (def.type === 'lazy' && ++lazies > MAX_LAZY) return undefined
    if (def.type === 'transform' && def.transform[Symbol.toStringTag] === 'AsyncFunction')
      return true
    if (def.transform || !NEVER_WAITS.test(def.type ?? def.check)) setting = undefined
    // Reading `defaultValue` would call the user's function.
    const fields = Object.keys(def).flatMap((key) => (key === 'defaultValue' ? [] : def[key]))
    for (const part of [...fields, _zod.innerType, ...Object.values(def.shape ?? {})])
      if (part?._zod) nodes.add(part)
  }
  return setting
}

// Runs a schema of zod 4. Its own `validate` tries a sync run first and drops the promise of an
// async check, so that check runs twice and its rejection ends the process. One run that allows
// promises has neither fault, and is still sync where it meets none.

import { after } from '../pending.js'
import type { Validator } from './library.js'
import type { Verdict } from './standard.js'

interface Run {
  readonly value: unknown
  readonly issues: unknown[]
}

/** A function may make a new schema for each level, and so one that has no end. */
const MOST_LAZY = 100

/** The kinds of schema and of check that never wait. A codec is a `pipe` with a `transform`. */
const NEVER_WAITS =
  /^(?:string|number|bigint|boolean|date|enum|literal|template_literal|null|undefined|void|never|any|unknown|nan|file|array|tuple|set|map|object|record|union|intersection|lazy|pipe|optional|nonoptional|nullable|default|prefault|catch|readonly|(?:less|greater)_than|multiple_of|\w+_format|(?:min|max)_\w+|\w+_equals|mime_type|overwrite|describe|meta)$/

/** The way to validate with a schema. */
export function validatorOf(schema: any): Validator {
  let async = asyncSettingOf(schema)

  function start(value: unknown): Run | Promise<Run> {
    try {
      return schema._zod.run({ value, issues: [] }, { async })
    } catch (error) {
      if (async || !/Promise during synchronous parse/.test(String(error))) throw error
      async = true
      return start(value)
    }
  }
  return (value, most) => {
    const run = start(value)
    return run instanceof Promise
      ? run.then((ran) => verdictOf(schema, ran, most))
      : verdictOf(schema, run, most)
  }
}

/** Runs a schema backward. */
export function encode(schema: any, output: unknown): Verdict | Promise<Verdict> {
  const run: Run = schema._zod.run({ value: output, issues: [] }, { direction: 'backward' })
  return after(run, (ran) => verdictOf(schema, ran, 1))
}

/**
 * With `false` zod runs compiled code, which is only safe where no promise can arise. Without a
 * word, it takes promises as they come, but for the transforms of zod/mini: they throw on one, and
 * with `true` they always make one.
 */
function asyncSettingOf(schema: any): boolean | undefined {
  const nodes = new Set<any>([schema])
  let setting: false | undefined = false
  let lazies = 0
  for (const { _zod } of nodes) {
    const { def } = _zod
    if (def.type === 'lazy' && ++lazies > MOST_LAZY) return undefined
    if (def.type === 'transform' && def.transform[Symbol.toStringTag] === 'AsyncFunction')
      return true
    if (def.transform || !NEVER_WAITS.test(def.type ?? def.check)) setting = undefined
    for (const part of partsOf(def, _zod.innerType)) if (part?._zod) nodes.add(part)
  }
  return setting
}

function partsOf(def: any, lazy: unknown): any[] {
  const { checks, element, items, rest, keyType, valueType, catchall, options, left, right } = def
  const inner = [def.in, def.out, def.innerType, lazy, Object.values(def.shape ?? {})]
  return [checks, element, items, rest, keyType, valueType, catchall, options, left, right]
    .concat(inner)
    .flat()
}

/** A run's issues have no messages yet. A copy of the schema that replays the first words them. */
function verdictOf({ _zod }: any, { value, issues }: Run, most: number): Verdict {
  if (issues.length === 0) return { value }
  const copy = new _zod.constr(_zod.def)
  copy._zod.run = () => ({ value, issues: issues.slice(0, most) })
  return {
    issues: copy['~standard'].validate(value).issues,
    unlisted: Math.max(0, issues.length - most),
  }
}

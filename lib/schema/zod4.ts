// zod 4 and zod/mini, which share the `_zod` internals that zod documents for library authors.

import { isThenable } from '../index.js'
import { ANYTHING, changed, listOf, objectOf, oneOf, type Input } from './input.js'
import type { Library } from './library.js'
import type { SchemaResult } from './standard.js'

function inputOf({ _zod: { def, values } }: any): Input {
  switch (def.type) {
    case 'string':
    case 'template_literal':
      return [{ kind: 'text' }]
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date':
      return [{ kind: def.type, coerces: def.coerce }]
    case 'enum':
    case 'literal':
      return oneOf(values)
    case 'null':
    case 'undefined':
    case 'void':
    case 'never':
      return []
    case 'array':
      return listOf(inputOf, def.element)
    case 'tuple':
      return listOf(inputOf, def.rest, def.items)
    case 'set':
      return listOf(inputOf, def.valueType, [], 'set')
    case 'object':
      return objectOf(inputOf, def.shape, () => def.catchall && inputOf(def.catchall))
    case 'record':
      return objectOf(inputOf, {}, () => inputOf(def.valueType))
    case 'union':
      return def.options.flatMap(inputOf)
    case 'intersection':
      return [def.left, def.right].flatMap(inputOf)
    case 'lazy':
      return inputOf(def.getter())
    case 'transform':
      return changed(ANYTHING)
    case 'pipe':
      return changed(inputOf(def.in), inputOf(def.out))
    default:
      return def.innerType ? inputOf(def.innerType) : ANYTHING
  }
}

/**
 * zod's own `validate` tries a sync run first and drops the promise of an async check, so that
 * check runs twice and its rejection ends the process. One run that allows promises has neither
 * fault, and is still sync where it meets none.
 */
function validateOnce(schema: any, value: unknown): SchemaResult | PromiseLike<SchemaResult> {
  const run = start(schema, value)
  return isThenable(run) ? run.then((ran) => resultOf(schema, ran)) : resultOf(schema, run)
}

/** Whether each schema has to be run with `async: true`. */
const needsAsync = new WeakMap<object, boolean>()

/**
 * Without a word on `async`, all of zod takes promises as they come, but for the transforms of
 * zod/mini: they throw on one, and with `async: true` they always make one.
 */
function start(schema: any, value: unknown): any {
  if (!needsAsync.has(schema)) needsAsync.set(schema, hasAsyncTransform(schema, new Set()))
  try {
    return schema._zod.run({ value, issues: [] }, needsAsync.get(schema) ? { async: true } : {})
  } catch (error) {
    if (needsAsync.get(schema) || !/Promise during synchronous parse/.test(String(error)))
      throw error
    needsAsync.set(schema, true)
    return start(schema, value)
  }
}

function hasAsyncTransform(part: any, seen: Set<unknown>): boolean {
  if (typeof part !== 'object' || part === null || seen.has(part)) return false
  seen.add(part)
  const def = part._zod?.def
  if (!def) return Object.values(part).some((inner) => hasAsyncTransform(inner, seen))
  if (def.type === 'transform') return def.transform[Symbol.toStringTag] === 'AsyncFunction'
  const { element, items, shape, options, innerType } = def
  const inside = [def.in, def.out, element, items, shape, options, innerType, part._zod.innerType]
  return hasAsyncTransform(inside, seen)
}

/** A run's issues have no messages yet. A copy of the schema that replays the run words them. */
function resultOf({ _zod }: any, run: { value: unknown; issues: unknown[] }): SchemaResult {
  if (run.issues.length === 0) return { value: run.value }
  const copy = new _zod.constr(_zod.def)
  copy._zod.run = () => run
  return copy['~standard'].validate(run.value)
}

/** zod 4 and zod/mini. */
export const ZOD_4: Library = {
  made: (schema) => schema._zod?.def !== undefined,
  inputOf,
  isMismatch: ({ code }) => /^invalid_(?:type|value|union)$/.test(code),
  validate: validateOnce,
}

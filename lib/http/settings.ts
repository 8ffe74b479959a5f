// Checks the params of `acceptsGET`.

import { DecorationError, isPlainObject, refuseUnknownKeys } from '../index.js'
import { isSchema } from '../schema/standard.js'
import { SCALARS } from './scalars.js'
import type { LongForm } from './types.js'

type Rule = [holds: (value: unknown) => boolean, expected: string]

/** Throws unless an object has known keys only, and each value that it gives keeps its rule. */
function checkSettings(who: string, settings: unknown, rules: Record<string, Rule>): void {
  if (!isPlainObject(settings)) {
    throw new DecorationError('BAD_PARAMS', `${who} must be a plain object`, { got: settings })
  }
  refuseUnknownKeys(settings, Object.keys(rules), who, 'UNKNOWN_OPTION')
  for (const [key, got] of Object.entries(settings)) {
    const [holds, expected] = rules[key]!
    if (got !== undefined && !holds(got)) {
      throw new DecorationError('BAD_PARAMS', `${who}: ${key} must be ${expected}`, { got })
    }
  }
}

const itemOf = (type: unknown): unknown =>
  Array.isArray(type) && type.length === 1 ? type[0] : type
const isType = (type: unknown): boolean => SCALARS.has(itemOf(type)) || isSchema(itemOf(type))

/** Checks what `types` says of one name, and gives it in the long form. */
function toLongForm(name: string, declared: unknown): LongForm {
  const who = `acceptsGET: "${name}"`
  const form =
    isPlainObject(declared) && !isSchema(declared) ? declared : { type: declared ?? null }
  checkSettings(who, form, {
    type: [
      isType,
      'String, Number, Integer, Boolean, Date, BigInt, a Standard Schema, or one of them in [ ]',
    ],
    alias: [(alias) => typeof alias === 'string', 'a string'],
    split: [(split) => typeof split === 'string' && split !== '', 'a separator such as ","'],
    default: [() => form.required !== true, 'left out where it is required'],
    required: [(required) => typeof required === 'boolean', 'a boolean'],
  })
  return form
}

export function declaredIn(types: unknown): Map<string, LongForm> {
  if (!isPlainObject(types) || isSchema(types)) {
    throw new DecorationError(
      'BAD_PARAMS',
      'acceptsGET: the types must be a plain object with one type or schema for each name',
      { got: types },
    )
  }
  return new Map(Object.entries(types).map(([name, type]) => [name, toLongForm(name, type)]))
}

export function checkConfig(config: unknown): void {
  checkSettings('acceptsGET: the config', config, {
    errors: [(errors) => errors === 'answer' || errors === 'throw', '"answer" or "throw"'],
    limits: [isPlainObject, '{ length, pairs }'],
    query: [(query) => typeof query === 'function', 'a function of the request'],
  })
  const limit: Rule = [(value) => typeof value === 'number' && value >= 0, 'a number from 0 up']
  const { limits = {} } = config as { limits?: unknown }
  checkSettings('acceptsGET: limits', limits, { length: limit, pairs: limit })
}

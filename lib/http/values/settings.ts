import { isPlainObject, refuseUnknownKeys } from '../../index.js'
import { isSchema } from '../../schema/standard.js'
import { badParams } from '../misuse.js'

/** A test of one setting, and the words that complete "must be …". */
export type Rule = [holds: (value: unknown) => boolean, expected: string]

/** The rule of each of the `limits`. */
export const LIMIT: Rule = [
  (value) => typeof value === 'number' && value >= 0,
  'a number from 0 up',
]

/** The rule of a switch. */
export const BOOLEAN: Rule = [(value) => typeof value === 'boolean', 'a boolean']

/** The rule of `nearMisses`. */
export const NEAR_MISSES: Rule = [
  (setting) => setting === 'warn' || setting === 'refuse' || setting === 'ignore',
  '"warn", "refuse" or "ignore"',
]

/** Whether a value is a plain object that is no schema, as one of valibot is. */
export function isSettings(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && !isSchema(value)
}

/** Throws unless an object has known keys only, and each of its values keeps its rule. */
export function checkSettings(who: string, settings: unknown, rules: Record<string, Rule>): void {
  if (!isPlainObject(settings)) throw badParams(`${who} must be a plain object`, { got: settings })
  refuseUnknownKeys(settings, Object.keys(rules), who, 'UNKNOWN_OPTION')
  for (const [key, got] of Object.entries(settings)) {
    const [holds, expected] = rules[key]!
    if (got !== undefined && !holds(got))
      throw badParams(`${who}: ${key} must be ${expected}`, { got })
  }
}

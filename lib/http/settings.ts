import { DecorationError, isPlainObject, refuseUnknownKeys } from '../index.js'

type Rule = [holds: (value: unknown) => boolean, expected: string]

/** Throws unless an object has known keys only, and each value that it gives keeps its rule. */
export function checkSettings(who: string, settings: unknown, rules: Record<string, Rule>): void {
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

/** Checks the second param of `acceptsGET`. */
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

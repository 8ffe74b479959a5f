import { DecorationError, refuseUnknownKeys } from '../errors.js'
import type { Step } from '../runner/layer.js'
import { toSelector } from '../targets/classes.js'
import { isPlainObject, isPredicate, isStringArray, nameOf } from '../values.js'
import type { MethodOptions } from './forms.js'
import type { AnyConfig } from './types.js'

type Rule = [holds: (value: any, config: AnyConfig) => unknown, expected: string]

const TARGET = /^(function|method|getter|setter|field|class)$/
const BOOLEAN: Rule = [(value) => typeof value === 'boolean', 'a boolean']

const RULES: Record<keyof AnyConfig, Rule> = {
  name: [(name) => typeof name === 'string', 'a string'],
  params: [(params) => params === 'optional' || params === 'required', '"optional" or "required"'],
  options: [isPlainObject, 'a plain object'],
  positional: [
    (names, { options = {} }) =>
      isStringArray(names) &&
      names.every((name, index) => Object.hasOwn(options, name) && names.indexOf(name) === index),
    'an array of unique keys of options',
  ],
  check: [isPredicate, 'a function that is not async'],
  on: [
    (on) => isStringArray(on) && on.length > 0 && on.every((kind) => TARGET.test(kind)),
    'an array of function|method|getter|setter|field|class',
  ],
  methods: [() => true, ''],
  enabled: [
    (enabled) => typeof enabled === 'boolean' || isPredicate(enabled),
    'a boolean or a function that returns one at once',
  ],
  state: [(state) => typeof state === 'function', 'a function'],
  per: [
    (per, { state }) => state && (per === 'instance' || per === 'function'),
    '"instance" or "function", with state',
  ],
  awaits: BOOLEAN,
  supplies: [isStringArray, 'an array of names'],
}

function assertFollows(
  rules: Record<string, Rule>,
  config: unknown,
  who: string,
): asserts config is AnyConfig & MethodOptions {
  if (!isPlainObject(config)) {
    throw new DecorationError('BAD_CONFIG', `${who}: the config must be a plain object`, {
      got: config,
    })
  }
  refuseUnknownKeys(config, Object.keys(rules), who, 'BAD_CONFIG')
  for (const [key, [holds, expected]] of Object.entries(rules)) {
    const got: unknown = config[key]
    if (got === undefined || holds(got, config)) continue
    throw new DecorationError('BAD_CONFIG', `${who}: ${key} must be ${expected}`, { got })
  }
}

type CheckedConfig = Omit<AnyConfig, 'methods'> &
  Pick<Step, 'name' | 'supplies' | 'awaits' | 'methods'> & { positional: string[] }

/** Checks a builder's config, and copies it so that later changes to it do not count. */
export function readConfig(config: unknown, fallbackName: string): CheckedConfig {
  const name = (isPlainObject(config) && nameOf(config)) || fallbackName
  assertFollows(RULES, config, name)

  const { options, positional = [], supplies = [], awaits = true, methods, on } = config
  return {
    ...config,
    name,
    awaits,
    options: options && { ...options },
    positional: [...positional],
    supplies: [...supplies],
    on: on && [...on],
    methods: methods === undefined ? undefined : toSelector(methods, name),
  }
}

export function readMethodOptions(options: unknown, who: string): MethodOptions {
  assertFollows({ inherited: BOOLEAN }, options, `${who}.methods`)
  return options
}

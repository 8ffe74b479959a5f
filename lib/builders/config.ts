import { DecorationError, refuseUnknownKeys } from '../errors.js'
import { toSelector } from '../targets/classes.js'
import { isPlainObject, isPredicate, isStringList } from '../values.js'
import type { AnyConfig } from './types.js'

type Rule = [holds: (value: any, config: AnyConfig) => unknown, expected: string]

/** The rule that a value has one of some types. */
const ofType = (...types: string[]): Rule => [
  (value) => types.includes(typeof value),
  `a ${types.join(' or a ')}`,
]

const RULES: Record<keyof AnyConfig, Rule> = {
  name: ofType('string'),
  params: [(params) => params === 'optional' || params === 'required', '"optional" or "required"'],
  options: [isPlainObject, 'a plain object of defaults'],
  positional: [
    (names, { options = {} }) =>
      isStringList(names) &&
      names.every((name, index) => Object.hasOwn(options, name) && names.indexOf(name) === index),
    'a list of different keys of options',
  ],
  check: ofType('function'),
  methods: [() => true, ''],
  enabled: [
    (enabled) => typeof enabled === 'boolean' || isPredicate(enabled),
    'a boolean or a function that gives one at once',
  ],
  state: ofType('function'),
  awaits: ofType('boolean'),
  supplies: [isStringList, 'a list of names'],
}

/** Checks a builder's config, and copies it so that later changes to it do not count. */
export function readConfig(
  config: unknown,
  fallbackName: string,
): AnyConfig & { name: string; positional: string[]; supplies: string[]; awaits: boolean } {
  if (!isPlainObject(config)) {
    throw new DecorationError('BAD_CONFIG', `${fallbackName}: the config must be a plain object`, {
      got: config,
    })
  }
  const name = (typeof config.name === 'string' && config.name) || fallbackName
  refuseUnknownKeys(config, Object.keys(RULES), name, 'BAD_CONFIG')
  for (const [key, [holds, expected]] of Object.entries(RULES)) {
    const got: unknown = config[key]
    if (got === undefined || holds(got, config)) continue
    throw new DecorationError('BAD_CONFIG', `${name}: ${key} must be ${expected}`, { got })
  }

  const { options, positional = [], supplies = [], methods }: AnyConfig = config
  return {
    ...config,
    name,
    awaits: config.awaits ?? true,
    options: options && { ...options },
    positional: [...positional],
    supplies: [...supplies],
    methods: methods === undefined ? undefined : toSelector(methods, name),
  }
}

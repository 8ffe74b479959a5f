import { isThenable } from '../index.js'
import { inputOfDefinition } from './definition.js'
import { guarded, withFallback } from './fallback.js'
import { ANYTHING, arrayOf, objectOf, oneOf, piped, type Input, type InputReader } from './input.js'
import { mapValues } from './json-schema.js'
import type { Library } from './library.js'
import { once } from './once.js'

const isZod3 = (value: any): boolean => typeof value?._def?.typeName === 'string'

const inputOf: InputReader = /* @__PURE__ */ guarded(({ _def: def }) => {
  const type = def.typeName.slice('Zod'.length).toLowerCase()
  switch (type) {
    case 'enum':
      return oneOf(def.values)
    case 'nativeenum':
      // A numeric TypeScript enum also maps each number back to its name.
      return oneOf(Object.values<any>(def.values).filter((key) => !isNumber(def.values[key])))
    case 'literal':
      return oneOf([def.value])
    case 'array':
      return def.type && arrayOf(inputOf, def.type)
    case 'object':
      return objectOf(inputOf, def.shape(), restOf(def))
    case 'branded':
      return inputOf(def.type)
    case 'pipeline':
      return piped(inputOf(def.in), inputOf(def.out))
    case 'effects':
      return inputOfEffect(def)
    default:
      return inputOfDefinition(type, def, inputOf)
  }
})

const isNumber = (value: unknown): boolean => typeof value === 'number'

function restOf({ catchall, unknownKeys }: any): unknown {
  if (catchall._def.typeName !== 'ZodNever') return catchall
  return unknownKeys === 'strip' ? undefined : unknownKeys !== 'strict'
}

function inputOfEffect({ schema, effect: { type, refinement } }: any): Input {
  const input = inputOf(schema)
  if (type === 'preprocess') return piped(ANYTHING, input)
  if (type === 'transform') return piped(input)
  if (schema._def.typeName !== 'ZodAny') return input

  // `custom` and `instanceof` are refinements of `any`.
  function check(value: unknown): unknown {
    let passes = true
    const result: unknown = refinement(value, { path: [], addIssue: () => (passes = false) })
    return isThenable(result) ? result : passes
  }
  return [{ kind: 'any', check }]
}

/**
 * zod 3 tries a sync run first and drops the promise of an async effect, whose rejection then ends
 * the process. Its async run is never sync. So a copy is run, whose effects handle their promises.
 * A schema that has state outside its definition is not copied, since the copy might check less.
 */
const copyOf = /* @__PURE__ */ once((schema: any): any => {
  try {
    const copy = new schema.constructor(mapValues(schema._def, withHandledEffects))
    const isCopied = ([key, value]: [string, unknown]): boolean =>
      /^(?:_def|_cached?|~standard)$/.test(key) ||
      (typeof value === 'function' ? Object.hasOwn(copy, key) : copy[key] === value)
    return Object.entries(schema).every(isCopied) ? copy : schema
  } catch {
    return schema
  }
})

function withHandledEffects(field: any, name?: unknown): any {
  if (isZod3(field)) return copyOf(field)
  if (Array.isArray(field)) return field.map(withHandledEffects)
  if (field instanceof Map) return new Map(withHandledEffects([...field]))
  if (name === 'effect') return mapValues(field, handled)
  if (typeof field !== 'function') return field
  if (name === 'shape') return () => mapValues(field(), copyOf)
  return name === 'getter' ? () => copyOf(field()) : field
}

function handled(effect: unknown): unknown {
  if (typeof effect !== 'function') return effect
  return (...args: unknown[]) => {
    const result: unknown = effect(...args)
    if (isThenable(result)) result.then(undefined, () => {})
    return result
  }
}

/** zod 3. */
export const ZOD_3: Library = {
  owns: isZod3,
  inputOf: /* @__PURE__ */ withFallback(inputOf),
  isMismatch: ({ code }) => /^invalid_(?:type|literal|enum_value|union)$/.test(code),
  validatorOf(schema) {
    const { validate } = copyOf(schema)['~standard']
    return (value) => validate(value)
  },
}

import { isThenable } from '../index.js'
import { ANYTHING, changed, listOf, objectOf, oneOf, remembering, type Input } from './input.js'
import type { Library } from './library.js'

const isZod3 = (value: any): boolean => typeof value?._def?.typeName === 'string'

const inputOf = /* @__PURE__ */ remembering(({ _def: def }: any): Input => {
  switch (def.typeName) {
    case 'ZodString':
      return [{ kind: 'text' }]
    case 'ZodNumber':
    case 'ZodBigInt':
    case 'ZodBoolean':
    case 'ZodDate':
      return [{ kind: def.typeName.slice('Zod'.length).toLowerCase(), coerces: def.coerce }]
    case 'ZodEnum':
      return oneOf(def.values)
    case 'ZodNativeEnum':
      return oneOf(membersOf(def.values))
    case 'ZodLiteral':
      return oneOf([def.value])
    case 'ZodNull':
    case 'ZodUndefined':
    case 'ZodVoid':
    case 'ZodNever':
      return []
    case 'ZodArray':
      return listOf(inputOf, def.type)
    case 'ZodTuple':
      return listOf(inputOf, def.rest, def.items)
    case 'ZodSet':
      return listOf(inputOf, def.valueType, [], 'set')
    case 'ZodMap':
      return [{ kind: 'map' }]
    case 'ZodObject':
      return objectOf(inputOf, def.shape(), () => othersOf(def))
    case 'ZodRecord':
      return objectOf(inputOf, {}, () => inputOf(def.valueType))
    case 'ZodUnion':
    case 'ZodDiscriminatedUnion':
      return def.options.flatMap(inputOf)
    case 'ZodIntersection':
      return [def.left, def.right].flatMap(inputOf)
    case 'ZodLazy':
      return inputOf(def.getter())
    case 'ZodBranded':
      return inputOf(def.type)
    case 'ZodPipeline':
      return changed(inputOf(def.in), inputOf(def.out))
    case 'ZodEffects':
      if (def.schema._def.typeName === 'ZodAny' && def.effect.refinement)
        return [{ kind: 'any', check: checkOf(def.effect.refinement) }]
      return affected(inputOf(def.schema), def.effect.type)
    default:
      return def.innerType ? inputOf(def.innerType) : ANYTHING
  }
})

/** A numeric TypeScript enum also maps each number back to its name. */
function membersOf(values: Record<string, string | number>): unknown[] {
  return Object.values(values).filter((value) => typeof values[value] !== 'number')
}

function othersOf({ catchall, unknownKeys }: any): Input | undefined {
  if (catchall._def.typeName !== 'ZodNever') return inputOf(catchall)
  if (unknownKeys === 'strip') return undefined
  return unknownKeys === 'strict' ? [] : ANYTHING
}

/** `custom` and `instanceof` are refinements of `any`. */
function checkOf(refinement: Function): (value: unknown) => unknown {
  return (value) => {
    let passes = true
    const result: unknown = refinement(value, { path: [], addIssue: () => (passes = false) })
    return isThenable(result) ? result : passes
  }
}

function affected(input: Input, effect: string): Input {
  if (effect === 'preprocess') return changed(ANYTHING, input)
  return effect === 'transform' ? changed(input) : input
}

const copies = new WeakMap<object, unknown>()

/**
 * zod 3 tries a sync run first and drops the promise of an async effect, whose rejection then ends
 * the process. Its async run is never sync. So a copy is run, whose effects handle their promises.
 */
function withHandledEffects(part: any): any {
  if (Array.isArray(part)) return part.map(withHandledEffects)
  if (!isZod3(part)) return part
  if (!copies.has(part)) copies.set(part, new part.constructor(mapValues(part._def, copyOfField)))
  return copies.get(part)
}

function copyOfField(field: any, name: string): unknown {
  switch (name) {
    case 'effect':
      return mapValues(field, (part) => (typeof part === 'function' ? handled(part) : part))
    case 'shape':
      return () => mapValues(field(), withHandledEffects)
    case 'getter':
      return () => withHandledEffects(field())
    case 'optionsMap':
      return new Map(withHandledEffects([...field]))
    default:
      return withHandledEffects(field)
  }
}

function handled(effect: Function): Function {
  return (...args: unknown[]) => {
    const result: unknown = effect(...args)
    if (isThenable(result)) result.then(undefined, () => {})
    return result
  }
}

function mapValues(object: object, map: (value: any, key: string) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]))
}

/** zod 3. */
export const ZOD_3: Library = {
  made: isZod3,
  inputOf,
  isMismatch: ({ code }) => /^invalid_(?:type|literal|enum_value|union)$/.test(code),
  validatorOf(schema) {
    const { validate } = withHandledEffects(schema)['~standard']
    return (value) => validate(value)
  },
}

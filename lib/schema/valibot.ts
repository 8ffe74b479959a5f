import { inputOfDefinition } from './definition.js'
import { guarded, withFallback } from './fallback.js'
import { ANYTHING, instancesOf, objectOf, oneOf, piped, UNKNOWN_OUTPUT } from './input.js'
import type { Input, InputReader } from './input.js'
import type { Library } from './library.js'

/** These count as transformations in valibot, and change only the static type. */
const TYPE_ONLY = ['brand', 'flavor', 'readonly']
const KEEPS_TYPE = /^(?:trim.*|to_\w+_(?:case|value)|normalize|(?:sort|filter)_items|guard)$/

const isTransform = ({ kind, type }: any): boolean =>
  kind === 'transformation' && !TYPE_ONLY.includes(type)

/** Whether a step of a pipe may return another type than it gets. */
export function changesType(step: any): boolean {
  return isTransform(step) && !KEEPS_TYPE.test(step.type)
}

/** The type that a step such as `toNumber` returns, by valibot's name for it. */
export function typeReturnedBy({ type }: any): string | undefined {
  return /^(?:to|parse)_(string|number|bigint|boolean|date)$/.exec(type)?.[1]
}

const inputOf: InputReader = /* @__PURE__ */ guarded((schema) => {
  if (schema.pipe) return inputOfPipe(schema.pipe)
  const { type, options, entries, rest } = schema
  if (entries) {
    const isLoose = type === 'loose_object'
    return objectOf(inputOf, entries, isLoose || type === 'strict_object' ? isLoose : rest)
  }
  switch (type) {
    case 'picklist':
    case 'enum':
      return oneOf(options)
    case 'literal':
      return oneOf([schema.literal])
    case 'blob':
      return [{ kind: 'file' }]
    case 'instance':
      return instancesOf(schema.class)
    case 'custom':
      return [{ kind: 'any', check: schema.check }]
    case undefined:
      return inputOfHidden(schema)
  }
  // A getter that looks at the value, or is async, cannot be called beforehand.
  if (type === 'lazy' && (schema.async || schema.getter.length > 0)) return ANYTHING
  const { item: element, value: valueType, wrapped: innerType } = schema
  return inputOfDefinition(type, { ...schema, element, valueType, innerType }, inputOf)
})

function inputOfPipe([first, ...steps]: any[]): Input {
  const next = steps.find(({ kind }) => kind === 'schema')
  if (!next && !steps.some(isTransform)) return inputOf(first)
  const last = steps.filter((step) => step.kind === 'schema' || changesType(step)).pop() ?? first
  const type = typeReturnedBy(last)
  const output =
    last.kind === 'schema' ? inputOf(last) : type ? inputOf({ type }) : [UNKNOWN_OUTPUT]
  return piped(inputOf(first), next && inputOf(next), output)
}

/**
 * `toStandardJsonSchema` returns an object that hides the schema. Its converter shows each node to
 * a hook, the outermost last, and then the later steps of that one's pipe.
 */
function inputOfHidden(schema: any): Input | undefined {
  function stepsShown(side: string): unknown[] {
    let steps: unknown[] = []
    const libraryOptions = {
      errorMode: 'ignore',
      overrideSchema: ({ valibotSchema }: any) => void (steps = [valibotSchema]),
      overrideAction: ({ valibotAction }: any) => void steps.push(valibotAction),
    }
    schema['~standard'].jsonSchema[side]({ target: 'draft-2020-12', libraryOptions })
    return steps
  }
  const [first] = stepsShown('input')
  return first ? inputOfPipe([...new Set([first, ...stepsShown('output')])]) : undefined
}

/** valibot. */
export const VALIBOT: Library = {
  owns: (schema) => schema['~standard'].vendor === 'valibot',
  inputOf: /* @__PURE__ */ withFallback(inputOf),
  isMismatch: ({ kind }) => kind === 'schema',
}

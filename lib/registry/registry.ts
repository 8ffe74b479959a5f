import { applied, type Definition } from '../builders/decorator.js'
import { DecorationError, listed, refuseUnknownKeys } from '../errors.js'
import type { Step } from '../runner/layer.js'
import { isPlainObject, isStringArray } from '../values.js'
import { holds, liveStep } from './live.js'
import { withOneObject } from './one-object.js'
import { Order, type Rules } from './order.js'
import { toDefinition } from './pipeline.js'
import type { Entry, Registry } from './types.js'

interface Registered {
  readonly definition: Definition
  /** Its steps under `all`. They are its own copies, since its `state` is kept by step. */
  steps?: readonly Step[]
}

/**
 * Makes a registry of named decorators, from which pipelines are composed.
 * @example createRegistry({ auth, retry }).pipeline(['auth', ['retry', 5]])
 */
export function createRegistry<Entries extends Record<string, Entry> = {}>(
  initial?: Entries & Record<string, Entry>,
): Registry<Entries> {
  const entries = new Map<string, Registered>()
  const order = new Order()
  let allSteps: readonly Step[] | undefined

  const allStep = liveStep(
    () => (allSteps ??= order.sorted().flatMap(stepsUnderAll)),
    () => [...entries.values()].flatMap((entry) => heldBy(entry.definition)),
  )

  function stepsUnderAll(name: string): readonly Step[] {
    const entry = entries.get(name)!
    return (entry.steps ??= entry.definition.steps().map((step) => ({ ...step })))
  }

  function add(name: unknown, decorator: unknown, ordering: unknown = {}): () => void {
    if (typeof name !== 'string' || !name) {
      throw new DecorationError('BAD_STEP', 'registry: an entry needs a name', { got: name })
    }
    if (entries.has(name)) {
      throw new DecorationError('DUPLICATE_ENTRY', `registry: "${name}" is taken; remove it first`)
    }
    const definition = toDefinition(decorator, `registry: "${name}"`, name)
    if (holds(heldBy(definition), allStep)) {
      throw new DecorationError(
        'BAD_STEP',
        `registry: "${name}" holds this registry's own all, and would run itself`,
      )
    }
    order.add(name, toRules(ordering, `registry: "${name}"`))

    const entry = { definition }
    entries.set(name, entry)
    allSteps = undefined
    return () => {
      if (entries.get(name) === entry) remove(name)
    }
  }

  function remove(name: string): boolean {
    if (!entries.delete(name)) return false
    order.remove(name)
    allSteps = undefined
    return true
  }

  function resolve(step: unknown, index: number): readonly Step[] {
    const who = `registry.pipeline: step ${index + 1}`
    const [name, ...params]: unknown[] = Array.isArray(step) ? step : [step]
    if (typeof name !== 'string') {
      throw new DecorationError('BAD_STEP', `${who} must be a name or [name, ...params]`, {
        got: name,
      })
    }
    const definition = entries.get(name)?.definition
    if (!definition) {
      throw new DecorationError(
        'UNKNOWN_ENTRY',
        `${who}: unknown name "${name}"; the names are ${listed(order.sorted())}`,
      )
    }
    if (params.length === 0) return definition.steps()
    if (definition.stepsWith) return definition.stepsWith(params)
    throw new DecorationError('BAD_STEP', `${who}: "${name}" takes no params; write its name alone`)
  }

  function pipeline(steps: unknown): unknown {
    if (Array.isArray(steps)) return applied('pipeline', withOneObject(steps.flatMap(resolve)))
    throw new DecorationError('BAD_STEP', 'registry.pipeline: the steps must be an array', {
      got: steps,
    })
  }

  if (initial !== undefined && !isPlainObject(initial)) {
    throw new DecorationError('BAD_STEP', 'createRegistry: the entries must be a plain object', {
      got: initial,
    })
  }
  for (const [name, decorator] of Object.entries(initial ?? {})) add(name, decorator)

  const all = applied(allStep.name, [allStep])
  // The entries' params and effects exist in the types alone.
  return { add, remove, names: () => order.sorted(), pipeline, all } as Registry<Entries>
}

/** The steps that an entry holds as it is. One that may be given params holds no registry. */
function heldBy({ steps, stepsWith }: Definition): readonly Step[] {
  return stepsWith ? [] : steps()
}

function toRules(ordering: unknown, who: string): Rules {
  if (!isPlainObject(ordering)) {
    throw new DecorationError('BAD_ORDER', `${who}: the order must be { before, after }`, {
      got: ordering,
    })
  }
  refuseUnknownKeys(ordering, ['before', 'after'], who, 'BAD_ORDER')
  const names = (side: keyof Rules): string[] => {
    const list: unknown[] = [ordering[side] ?? []].flat()
    if (isStringArray(list)) return list
    throw new DecorationError('BAD_ORDER', `${who}: ${side} must be a name or an array of names`, {
      got: list.find((name) => typeof name !== 'string'),
    })
  }
  return { before: names('before'), after: names('after') }
}

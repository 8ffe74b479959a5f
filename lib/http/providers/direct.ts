// A direct call has no request, so the providers that read one get the caller's values, or defaults.

import type { Dependency, Fake } from '../../inject/context.js'
import type { Declared, Values } from '../request/declared.js'
import { withDefaults } from '../request/defaults.js'
import type { Destination, Input, Requirement } from '../request/types.js'
import { Issue, PartIssues } from '../values/issue.js'

/** A provider that reads the request, with the parts that it declares. */
export interface PlannedInput {
  readonly dependency: Dependency
  readonly requirement: Requirement
  readonly parts: readonly Declared[]
}

/**
 * Sets the value of each provider. Where the caller has passed a part of one, it is also returned as
 * a fake, so that nothing which was built from an outer request's value is reused.
 */
export async function supplyDirect(
  planned: readonly PlannedInput[],
  own: readonly Declared[],
  to: Destination,
  given: Values,
  injected: readonly string[],
): Promise<Fake[]> {
  const { request, response } = to.values
  const taken = [...own.flatMap(({ names }) => names), ...injected]
  const fakes: Fake[] = []
  to.inputs = new Map()
  for (const one of planned) {
    const passed = meantFor(one.parts, own, (name) => !taken.includes(name), given)
    const input = await inputFor(one, { request, response, ...passed })
    to.inputs.set(one.requirement, input)
    if ('value' in input && Object.keys(passed).length > 0)
      fakes.push([one.dependency, input.value])
  }
  return fakes
}

async function inputFor(
  { requirement: { credential, config }, parts }: PlannedInput,
  known: Values,
): Promise<Input> {
  if (credential)
    return credential.required ? { lacks: credential.howToSend } : { value: undefined }
  if (config.bytes) return { lacks: 'the bytes of the body' }

  const reshaped = await defaultsOfReshaped(parts)
  if (reshaped instanceof PartIssues) return { lacks: `"${reshaped.entries[0]![0]}"` }
  const value = { ...reshaped, ...(await withDefaults(known, parts)) }
  const key = Object.keys(value).find((name) => value[name] instanceof Issue)
  return key === undefined ? { value } : { lacks: `"${key}"`, key }
}

/**
 * The given values of a provider's keys. Each goes by the endpoint's name if that declares the key
 * too, and else by the provider's, unless that name has another meaning.
 */
function meantFor(
  theirs: readonly Declared[],
  own: readonly Declared[],
  isFree: (name: string) => boolean,
  given: Values,
): Values {
  const entries = theirs.flatMap(({ in: where, part, names }) => {
    const same = own.find((one) => one.in === where)
    return (part.whole?.reshapes ? [] : names).flatMap((name, at) => {
      const shared = same?.part.fields.findIndex(({ key }) => key === part.fields[at]!.key)
      const source = same?.names[shared!] ?? (isFree(name) ? name : undefined)
      return source !== undefined && Object.hasOwn(given, source) ? [[name, given[source]]] : []
    })
  })
  return Object.fromEntries(entries)
}

/** What the object schemas that reshape their output make of an empty request. */
async function defaultsOfReshaped(parts: readonly Declared[]): Promise<Values | PartIssues> {
  const values: Values = {}
  for (const { part } of parts.filter((one) => one.part.whole?.reshapes)) {
    const reading = await part.read({ sent: [] })
    if (reading instanceof PartIssues) return reading
    Object.assign(values, reading[0])
  }
  return values
}

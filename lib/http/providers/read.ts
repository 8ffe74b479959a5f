// Reads the values of the providers that take them from the request.

import { isPlainObject } from '../../index.js'
import type { Dependency, Halt } from '../../inject/context.js'
import { after, afterAll } from '../../pending.js'
import { rawBytes } from '../body/raw-bytes.js'
import { sentBody } from '../body/sent.js'
import { HttpError } from '../errors/http-error.js'
import { declaredIn, RESERVED } from '../request/declared.js'
import { findersFor } from '../request/find.js'
import { shownIssues, withoutKeysOfOthers } from '../request/keys.js'
import { headReaders, readInto, type Reader } from '../request/read.js'
import { requirementOf } from '../request/requirements.js'
import type {
  Credential,
  Destination,
  InputPlan,
  Issues,
  Requirement,
  Rules,
} from '../request/types.js'
import type { Found, Sent } from '../values/pairs.js'
import { supplyDirect, type PlannedInput } from './direct.js'

/** A query over a limit is bad input, which an unauthenticated client is not told of. */
const NO_LIMITS = { length: Infinity, pairs: Infinity }

/** Plans the reading for some providers. They may be of either build, so their parts are declared here. */
export function planInputs(dependencies: readonly Dependency[], rules: Rules): InputPlan {
  const planned = dependencies.map((dependency): PlannedInput => {
    const requirement = requirementOf(dependency)!
    return { dependency, requirement, parts: declaredIn('fromRequest', requirement.config) }
  })
  const secrets = planned.filter(({ requirement }) => requirement.credential)
  const others = planned.filter(({ requirement }) => !requirement.credential)
  const credentials = secrets.map(({ requirement }) => requirement.credential!)
  const parts = planned.flatMap((one) => one.parts)
  const all = [...rules.parts, ...parts]
  const narrow: InputPlan['narrow'] = (find, declared) => withoutKeysOfOthers(find, declared, all)
  const readers = others.map((one) => headReaders(one.parts, { ...rules, taken: RESERVED }, narrow))
  const finders = findersFor(rules, NO_LIMITS)

  return {
    parts,
    narrow,
    shown: (issues) => shownIssues(issues, credentials),
    challenge: [...new Set(credentials.map(({ challenge }) => challenge))].join(', ') || undefined,

    readCredentials(raw, to) {
      to.inputs = new Map()
      for (const [at, credential] of credentials.entries()) {
        const { requirement, parts: declared } = secrets[at]!
        const { sent } = finders[credential.in](declared[0]!.part, raw) as Found
        to.inputs.set(requirement, { value: credentialIn(sent[0], credential) })
      }
    },

    readValues(raw, { values: { request, response }, inputs }, earlier, bodyLimit) {
      const each = others.map(({ requirement }, at) => {
        const value = { request, response }
        const bytes = requirement.config.bytes ? [bytesReader(rules.who, bodyLimit)] : []
        return after(readInto(value, [...readers[at]!, ...bytes], raw), (issues) => {
          if (issues.length === 0) inputs!.set(requirement, { value })
          return issues
        })
      })
      return afterAll([earlier, ...each], (settled) => (settled as Issues[]).flat())
    },

    haltFor: (error, to) => (secrets.length > 0 ? haltFor(error, others, rules, to) : undefined),
    supplyDirect: (to, given, taken) => supplyDirect(planned, rules.parts, to, given, taken),
  }
}

function credentialIn(sent: Sent | undefined, credential: Credential): unknown {
  const { parse, required, howToSend, challenge } = credential
  const [text, second] = sent?.strings ?? []
  const value = sent?.issue || second !== undefined ? null : text ? parse(text) : undefined
  if (value !== null && (value !== undefined || !required)) return value
  const detail =
    value === null ? `The credential is malformed; send ${howToSend}` : `Send ${howToSend}`
  throw new HttpError(401, detail, { headers: challenge ? { 'www-authenticate': challenge } : {} })
}

function bytesReader(who: string, limit: () => number): Reader {
  return {
    in: 'body',
    async read(raw) {
      const sent = await (raw.sent ??= sentBody(raw.message, limit()))
      return [rawBytes(who, sent, raw.message, raw.args[0])]
    },
    put: (values, [bytes]) => void (values.bytes = bytes),
  }
}

/**
 * Authentication comes before validation, so on bad input the steps still run, down to the last one
 * that needs a credential. None may go on with `undefined` for a rejected value: reading one throws.
 */
function haltFor(
  error: HttpError,
  planned: readonly PlannedInput[],
  own: Rules,
  { values, inputs }: Destination,
): Halt {
  function get(): never {
    throw error
  }
  function withhold(object: object, keys: readonly string[]): object {
    for (const key of keys)
      if (!Object.hasOwn(object, key)) Reflect.defineProperty(object, key, { get })
    return object
  }

  const invalid = new Set<unknown>()
  for (const { requirement, parts } of planned) {
    if (inputs!.has(requirement)) continue
    const keys = [...parts.flatMap((part) => part.names), 'bytes']
    const value = withhold({ request: values.request, response: values.response }, keys)
    inputs!.set(requirement, { value })
    invalid.add(value)
  }
  const names = [...own.parts.flatMap((part) => part.names), ...(own.body ? ['body'] : [])]
  const rejected = names.filter((name) => !Object.hasOwn(values, name))
  return {
    error,
    mustRun: (input) => (input as Requirement).credential !== undefined,
    isInvalid: (value) => invalid.has(value),
    // A copy of the values, such as each `inject` passes on, lacks the getters.
    beforeLayer: ([given]) => isPlainObject(given) && withhold(given, rejected),
  }
}

// Reads a request into the values that an endpoint and its providers declare: first the credentials,
// then the path, query, headers and cookies, and last the body.

import type { Halt } from '../../inject/context.js'
import { after, afterAll, settle } from '../../pending.js'
import type { Adapter, HostArgs, Message } from '../adapters/adapter.js'
import { HttpError } from '../errors/http-error.js'
import type { Credential } from '../handlers/credential.js'
import { warnOfThrown } from '../values/offer.js'
import { limitsOf, type Found, type Sent } from '../values/pairs.js'
import { asBadInput, BadInput, haltFor, type Faults } from './bad-input.js'
import type { EndpointConfig } from './config.js'
import { RESERVED, type Declared, type Values } from './declared.js'
import { findersFor } from './find.js'
import { bodyReadingFor } from './read-body.js'
import { readerOf, readInto, type Arrived, type Reader, type Rules } from './readers.js'
import { demandsOf, requirementOf, type Input, type PlannedRequirement } from './requirements.js'

/** What reading a request fills in. */
export interface Destination {
  /** The function's argument, which has `request` and `response` already. */
  readonly values: Values
  /** The value of each provider that reads the request, by its requirement. */
  inputs: Map<unknown, Input> | undefined
  /** Set for bad input, where steps have to run before the client is told of it. */
  halt: Halt | undefined
}

/** It throws an `HttpError` for a missing credential, and for bad input unless it sets `halt`. */
export type Read = (adapter: Adapter, args: HostArgs, to: Destination) => void | Promise<void>

const NO_MESSAGE: Message = { headers: {} }

/** A query over a limit is bad input, which an unauthenticated client is not told of. */
const NO_LIMITS = { length: Infinity, pairs: Infinity }

export function planReading(
  config: EndpointConfig,
  parts: readonly Declared[],
  requirements: readonly PlannedRequirement[],
  rules: Rules,
): Read {
  const finders = findersFor(rules.who, limitsOf(config.limits), rules.warn)
  const credentialFinders = findersFor(rules.who, NO_LIMITS, rules.warn)
  const readersOf = (some: readonly Declared[], by: Rules): Reader[] =>
    some.flatMap((one) => (one.in === 'form' ? [] : readerOf(one, finders[one.in], by)))

  const own = readersOf(parts, rules)
  const { readBody, bytes } = bodyReadingFor(config, parts, rules)
  const secrets = requirements.filter(({ credential }) => credential)
  const others = requirements.filter(({ credential }) => !credential)
  const theirs = others.map((one) => {
    const readers = readersOf(one.parts, { ...rules, taken: RESERVED })
    return one.config.bytes ? [...readers, bytes] : readers
  })
  const demands = demandsOf(requirements)
  const declares = (where: Declared['in']): boolean => rules.all.some((one) => one.in === where)
  const needsParams = declares('path')
  const needsMessage = readBody || demands.bytes || declares('header') || declares('cookie')

  function readCredentials(arrived: Arrived, { inputs }: Destination): void {
    for (const {
      credential,
      dependency,
      parts: [declared],
    } of secrets) {
      const { sent } = credentialFinders[credential!.in](declared!.part, arrived) as Found
      inputs!.set(requirementOf(dependency), { value: credentialIn(sent[0], credential!) })
    }
  }

  function readHead(arrived: Arrived, { values, inputs }: Destination): Faults | Promise<Faults> {
    const first = readInto(values, own, arrived)
    if (others.length === 0) return first
    const more = others.map(({ dependency }, at) => {
      const value = { request: values.request, response: values.response }
      return after(readInto(value, theirs[at]!, arrived), (faults) => {
        if (faults.length === 0) inputs!.set(requirementOf(dependency), { value })
        return faults
      })
    })
    return afterAll([first, ...more], (faults) => (faults as Faults[]).flat())
  }

  /** The body comes last, so that the providers have their values even where it is rejected. */
  function readValues(arrived: Arrived, to: Destination): void | Promise<void> {
    return after(readHead(arrived, to), (faults) =>
      after(readBody?.(arrived, to.values), (more) => {
        if (faults.length === 0 && !more?.length) return
        const all = [...faults, ...(more ?? [])]
        for (const [, issues] of all) warnOfThrown(issues, rules.warn)
        throw new BadInput(all, demands.credentials)
      }),
    )
  }

  function onBadInput(error: unknown, to: Destination): void {
    if (!(error instanceof HttpError)) throw error
    asBadInput(error, config.errors)
    if (secrets.length === 0) throw error
    const names = [...parts.flatMap((one) => one.names), ...(config.body ? ['body'] : [])]
    to.halt = haltFor(error, names, others, to.values, to.inputs!)
  }

  return (adapter, args, to) => {
    const message = needsMessage ? adapter.message(args) : NO_MESSAGE
    const arrived: Arrived = { host: adapter, args, message, params: undefined, received: '' }
    if (requirements.length > 0) to.inputs = new Map()
    readCredentials(arrived, to)
    const read = (): unknown =>
      after(needsParams && adapter.params(args), (params) => {
        arrived.params = params
        return readValues(arrived, to)
      })
    return settle(read, ignore, (error) => onBadInput(error, to))
  }
}

function ignore(): void {}

function credentialIn(sent: Sent | undefined, credential: Credential): unknown {
  const { parse, required, form, challenge } = credential
  const [text, second] = sent?.texts ?? []
  const value = sent?.fault || second !== undefined ? null : text ? parse(text) : undefined
  if (value !== null && (value !== undefined || !required)) return value
  const detail = value === null ? `The credential is malformed; send ${form}` : `Send ${form}`
  throw new HttpError(401, detail, { headers: challenge ? { 'www-authenticate': challenge } : {} })
}

// Reads a host's request into the values that an endpoint and its providers declare.

import { after, afterAll } from '../../pending.js'
import type { Adapter, HostArgs, Message } from '../adapters/adapter.js'
import { warnOfThrown } from '../values/offer.js'
import { limitsOf } from '../values/pairs.js'
import { demandsOf, type Asked } from './asks.js'
import { BadInput, type Faults } from './bad-input.js'
import type { EndpointConfig } from './config.js'
import { RESERVED, type Declared, type Values } from './declared.js'
import { exchangeOf } from './exchange.js'
import { findersFor } from './find.js'
import { bodyReadingFor } from './read-body.js'
import { readerOf, readInto, type Arrived, type Reader, type Rules } from './readers.js'

/** Adds to an object that has `request` and `response`, or throws an `HttpError` for bad input. */
export type Read = (host: Adapter, args: HostArgs, values: Values) => void | Promise<void>

/** Gives a provider its value, unless that has faults. */
type Grant = (arrived: Arrived, values: Values) => Faults | Promise<Faults>

const NO_MESSAGE: Message = { headers: {} }

/**
 * Plans the reading of a request. The body comes last, so that the providers have their values even
 * where that is refused.
 */
export function readerFor(
  config: EndpointConfig,
  parts: readonly Declared[],
  asked: readonly Asked[],
  rules: Rules,
): Read {
  const finders = findersFor(rules.who, limitsOf(config.limits), rules.warn)
  const readersOf = (some: readonly Declared[], by: Rules): Reader[] =>
    some.flatMap((one) => (one.in === 'form' ? [] : readerOf(one, finders[one.in], by)))

  const own = readersOf(parts, rules)
  const { readBody, bytes } = bodyReadingFor(config, parts, rules)
  const grants = asked
    .filter(({ credential }) => !credential)
    .map((one) => {
      const readers = readersOf(one.parts, { ...rules, taken: RESERVED })
      return granting(one, one.config.bytes ? [...readers, bytes] : readers)
    })
  const demands = demandsOf(asked)
  const declares = (where: Declared['in']): boolean => rules.all.some((one) => one.in === where)
  const needsParams = declares('path')
  const needsMessage = readBody || demands.bytes || declares('header') || declares('cookie')

  function readHead(arrived: Arrived, values: Values): Faults | Promise<Faults> {
    const first = readInto(values, own, arrived)
    if (grants.length === 0) return first
    const all = [first, ...grants.map((grant) => grant(arrived, values))]
    return afterAll(all, (faults) => (faults as Faults[]).flat())
  }

  function readAll(arrived: Arrived, values: Values): void | Promise<void> {
    return after(readHead(arrived, values), (faults) =>
      after(readBody?.(arrived, values), (more) => {
        if (faults.length > 0 || more?.length) refuse([...faults, ...(more ?? [])])
      }),
    )
  }

  function refuse(faults: Faults): never {
    for (const [, refusals] of faults) warnOfThrown(refusals, rules.warn)
    throw new BadInput(faults, demands.credentials)
  }

  return (host, args, values) => {
    const message = needsMessage ? host.message(args) : NO_MESSAGE
    return after(needsParams && host.params(args), (params) =>
      readAll({ host, args, message, params, received: '' }, values),
    )
  }
}

function granting(asked: Asked, readers: readonly Reader[]): Grant {
  return (arrived, values) => {
    const value = { request: values.request, response: values.response }
    return after(readInto(value, readers, arrived), (faults) => {
      if (faults.length === 0) exchangeOf(values)!.give(asked, { value })
      return faults
    })
  }
}

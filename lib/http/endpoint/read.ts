// Reads a host's request into the values that an endpoint declares.

import { DecorationError } from '../../index.js'
import { after, afterAll } from '../../pending.js'
import { lazily } from '../../schema/once.js'
import { findInForm, planForm } from '../body/form.js'
import { JSON_FORMAT, readJSON } from '../body/json.js'
import { BODY_LIMIT, receive, type Received } from '../body/receive.js'
import type { PartName } from '../handlers/contract.js'
import type { Host, HostArgs, Message } from '../hosts/host.js'
import { warnOfBareFlags } from '../values/bare-flags.js'
import { readWholePairs } from '../values/escapes.js'
import { mindingNearMisses } from '../values/near-misses.js'
import { warnOfThrown } from '../values/offer.js'
import { limitsOf, type Found } from '../values/pairs.js'
import type { Part, Reading } from '../values/part.js'
import { Refusal, Refusals } from '../values/refusal.js'
import type { NearMisses } from '../values/types.js'
import { warnerFor, type Warn } from '../values/warn.js'
import { BadInput } from './bad-input.js'
import type { EndpointConfig } from './config.js'
import type { Declared } from './declared.js'
import { findInCookies, findInHeaders, findInPath } from './find.js'

/** The function's one argument. */
export type Values = Record<string, any>

/** A host's call, with what had to be waited for. */
interface Arrived {
  readonly host: Host
  readonly args: HostArgs
  readonly message: Message
  readonly params: unknown
  readonly received: Received
}

/** The way from a request to some of the values. */
interface Reader extends Pick<Declared, 'names'> {
  readonly in: PartName | 'body'
  readonly part?: Part
  readonly read: (arrived: Arrived) => Reading
}

const NO_MESSAGE: Message = { headers: {} }

/**
 * Gives the way to read a request, which throws an `HttpError` for a bad one. `taken` are all the
 * names that are declared, reserved or supplied beneath.
 */
export function readerFor(
  who: string,
  config: EndpointConfig,
  parts: readonly Declared[],
  taken: readonly string[],
): (host: Host, args: HostArgs) => Values | Promise<Values> {
  const { body, form, path, headers, cookies, nearMisses = 'refuse' } = config
  const limits = limitsOf(config.limits)
  const bodyLimit = config.limits?.body ?? BODY_LIMIT
  // A lazy schema may not be ready before the first request.
  const formPlan = lazily(() =>
    planForm(who, parts.find((one) => one.in === 'form')!.part, config.limits),
  )
  const warn = warnerFor(who)

  const finders: Record<PartName, (part: Part, arrived: Arrived) => Found | Refusal> = {
    path: (part, { host, params }) =>
      findInPath(part, params, host.leavesParamsEscaped ?? false, who),
    query(part, { host, args }) {
      const found = readWholePairs(host.query(args), part.keys, limits)
      if (host.blursBareKeys && !(found instanceof Refusal)) warnOfBareFlags(part, found, warn)
      return found
    },
    header: (part, { message }) => findInHeaders(part, message),
    cookie: (part, { message }) => findInCookies(part, message),
    form: (_, { received, args }) => findInForm(formPlan(), received, args[0]),
  }

  const readers = parts.map((declared): Reader => {
    const part = minding(declared, nearMisses, warn)
    const find = finders[declared.in]
    function read(arrived: Arrived): Reading {
      const found = find(part, arrived)
      return found instanceof Refusal ? new Refusals([['', found]]) : part.read(found)
    }
    return { ...declared, read }
  })
  if (body) {
    const read = ({ received }: Arrived): Reading => readJSON(body, received, bodyLimit)
    readers.push({ in: 'body', names: ['body'], read })
  }

  function gather(readings: unknown[]): Values {
    if (readings.some(isRefused)) {
      for (const reading of readings) warnOfThrown(reading, warn)
      throw new BadInput(readers.map((reader, at) => [reader.in, readings[at]]))
    }
    const values: Values = {}
    for (let at = 0; at < readers.length; at++) put(values, readers[at]!, readings[at] as any[])
    return values
  }

  /** Only declared names are passed on, so no client can fill any other. */
  function put(values: Values, { names, part }: Reader, reading: any[]): void {
    const whole = part?.whole
    if (!whole) {
      for (let at = 0; at < names.length; at++) values[names[at]!] = reading[at]
      return
    }
    const [output] = reading
    for (const name of whole.reshapes ? Object.keys(output ?? {}) : names) {
      if (whole.reshapes && !names.includes(name) && (taken.includes(name) || name in values))
        throw clash(who, name)
      values[name] = Object.hasOwn(output, name) ? output[name] : undefined
    }
  }

  function readAll(arrived: Arrived): Values | Promise<Values> {
    return afterAll(
      readers.map(({ read }) => read(arrived)),
      gather,
    )
  }

  function receiveBody(message: Message, args: HostArgs): Received | Promise<Received> {
    if (!form) return body ? receive(who, message, JSON_FORMAT, bodyLimit) : ''
    const plan = formPlan()
    return receive(who, message, plan.format, plan.limits.body, args[0])
  }

  const needsMessage = (body ?? form ?? headers ?? cookies) !== undefined
  return (host, args) => {
    const message = needsMessage ? host.message(args) : NO_MESSAGE
    return after(receiveBody(message, args), (received) =>
      after(path && host.params(args), (params) =>
        readAll({ host, args, message, params, received }),
      ),
    )
  }
}

function isRefused(reading: unknown): boolean {
  return reading instanceof Refusals
}

/**
 * Browsers and proxies add headers and cookies of their own, so a strict schema is not shown those.
 * A cookie of a like name may well be another app's, so it is named but never refused.
 */
function minding({ in: where, part }: Declared, setting: NearMisses, warn: Warn): Part {
  if (where !== 'header' && where !== 'cookie') return mindingNearMisses(part, setting, warn)
  const own: Part = { ...part, read: ({ sent }) => part.read({ sent }) }
  return mindingNearMisses(own, where === 'cookie' && setting === 'refuse' ? 'warn' : setting, warn)
}

function clash(who: string, name: string): DecorationError {
  return new DecorationError(
    'SECOND_SUPPLIER',
    `${who}: an object schema gives the key "${name}", which has another source; rename it in the schema's transform`,
  )
}

// A reader takes one declared part from a request to some of the values.

import { DecorationError } from '../../index.js'
import { afterAll } from '../../pending.js'
import type { Received } from '../body/receive.js'
import type { SentBody } from '../body/sent.js'
import type { PartName } from '../handlers/contract.js'
import { spotOf } from '../handlers/credential.js'
import type { Adapter, HostArgs, Message } from '../adapters/adapter.js'
import { mindingNearMisses } from '../values/near-misses.js'
import type { Found } from '../values/pairs.js'
import type { Part, Reading } from '../values/part.js'
import { Refusal, Refusals } from '../values/refusal.js'
import type { NearMisses } from '../values/types.js'
import type { Warn } from '../values/warn.js'
import type { Faults } from './bad-input.js'
import type { Declared, Values } from './declared.js'

/** A framework's call, with what had to be awaited. */
export interface Arrived {
  readonly host: Adapter
  readonly args: HostArgs
  readonly message: Message
  params: unknown
  /** Set once a provider has asked for the bytes of the body, which can be read only once. */
  sent?: SentBody | Promise<SentBody>
  /** Empty until the body is there. */
  received: Received
}

/** Finds what was sent for the keys of a part. */
export type Finder = (part: Part, arrived: Arrived) => Found | Refusal

/** The way from a request to some of the values. */
export interface Reader {
  readonly in: PartName | 'body'
  readonly read: (arrived: Arrived) => Reading
  readonly put: (values: Values, reading: any[]) => void
}

/** What all the readers of one endpoint go by. */
export interface Rules {
  readonly who: string
  readonly nearMisses: NearMisses
  readonly warn: Warn
  /** Every part that the endpoint or one of its providers declares. */
  readonly all: readonly Declared[]
  /** The names that are declared, reserved or supplied by a step. */
  readonly taken: readonly string[]
}

const NO_FAULTS: Faults = []

/** The reader of a part. */
export function readerOf(declared: Declared, find: Finder, rules: Rules): Reader {
  const part = withoutKeysOfOthers(declared, withNearMisses(declared, rules), rules)
  function read(arrived: Arrived): Reading {
    const found = find(part, arrived)
    return found instanceof Refusal ? new Refusals([['', found]]) : part.read(found)
  }
  return { in: declared.in, read, put: putterOf(declared, rules) }
}

/** Puts the values of each good part into an object, and returns the issues of the others. */
export function readInto(
  values: Values,
  readers: readonly Reader[],
  arrived: Arrived,
): Faults | Promise<Faults> {
  return afterAll(
    readers.map(({ read }) => read(arrived)),
    (readings) => {
      let faults = NO_FAULTS
      for (let at = 0; at < readers.length; at++) {
        const reading = readings[at] as unknown[] | Refusals
        if (reading instanceof Refusals) faults = [...faults, [readers[at]!.in, reading]]
        else readers[at]!.put(values, reading)
      }
      return faults
    },
  )
}

/** Only declared names are passed on, so no client can fill any other. */
function putterOf({ names, part: { whole } }: Declared, { who, taken }: Rules): Reader['put'] {
  if (!whole) {
    return (values, reading) => {
      for (let at = 0; at < names.length; at++) values[names[at]!] = reading[at]
    }
  }
  return (values, [output]) => {
    for (const name of whole.reshapes ? Object.keys(output ?? {}) : names) {
      if (whole.reshapes && !names.includes(name) && (taken.includes(name) || name in values))
        throw clash(who, name)
      values[name] = Object.hasOwn(output, name) ? output[name] : undefined
    }
  }
}

/**
 * Browsers and proxies add headers and cookies of their own, so a strict schema is not shown those.
 * A cookie of a like name may well be another app's, so it is named but never rejected.
 */
function withNearMisses({ in: where, part }: Declared, { nearMisses, warn }: Rules): Part {
  if (where !== 'header' && where !== 'cookie') return mindingNearMisses(part, nearMisses, warn)
  const own: Part = { ...part, read: ({ sent }) => part.read({ sent }) }
  const setting = where === 'cookie' && nearMisses === 'refuse' ? 'warn' : nearMisses
  return mindingNearMisses(own, setting, warn)
}

/** A key that somebody else has declared is neither unknown to a strict schema, nor a near miss. */
function withoutKeysOfOthers(declared: Declared, part: Part, { all }: Rules): Part {
  const where = declared.in
  const theirs = all
    .filter((other) => other !== declared && other.in === where)
    .flatMap((other) => other.part.keys.map((key) => spotOf(where, key)))
  if (theirs.length === 0) return part

  const isTheirs = (key: string): boolean =>
    [key, key.replace(/\[\d*\]$/, '')].some((one) => theirs.includes(spotOf(where, one)))
  const read = ({ sent, others }: Found): Reading =>
    part.read({ sent, others: others?.filter(([key]) => !isTheirs(key)) })
  return { ...part, read }
}

function clash(who: string, name: string): DecorationError {
  return new DecorationError(
    'SECOND_SUPPLIER',
    `${who}: an object schema gives the key "${name}", which has another source; rename it in the schema's transform`,
  )
}

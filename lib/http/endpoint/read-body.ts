// The part of a request that has to be waited for: a form, a JSON body, or just its bytes.

import { after } from '../../pending.js'
import { lazily } from '../../schema/once.js'
import { bytesAsSent } from '../body/as-sent.js'
import { findInForm, planForm } from '../body/form.js'
import { JSON_FORMAT, readJSON } from '../body/json.js'
import { BODY_LIMIT, receive, type Format } from '../body/receive.js'
import { sentBody } from '../body/sent.js'
import type { Faults } from './bad-input.js'
import type { EndpointConfig } from './config.js'
import type { Declared, Values } from './declared.js'
import { readerOf, readInto, type Arrived, type Reader, type Rules } from './readers.js'

/** The ways to read one endpoint's body. Each may throw an `HttpError`. */
export interface BodyReading {
  /** Adds the declared values to an object, where there are any. */
  readonly readBody: ((arrived: Arrived, values: Values) => Faults | Promise<Faults>) | undefined
  /** The reader of `bytes`, for the providers that want them. */
  readonly bytes: Reader
}

interface BodyPlan {
  readonly limit: number
  readonly format: Format
  readonly readers: readonly Reader[]
}

/** Plans the reading of the body. */
export function bodyReadingFor(
  config: EndpointConfig,
  parts: readonly Declared[],
  rules: Rules,
): BodyReading {
  const { who } = rules
  // A lazy schema may not be ready before the first request.
  const planned = lazily(() => planBody(config, parts, rules))

  function readBody(arrived: Arrived, values: Values): Faults | Promise<Faults> {
    const { limit, format, readers } = planned()
    const { message, args, sent } = arrived
    return after(receive(who, message, format, limit, args[0], sent), (received) => {
      arrived.received = received
      return readInto(values, readers, arrived)
    })
  }

  async function readBytes(arrived: Arrived): Promise<unknown[]> {
    const { message, args } = arrived
    const sent = await (arrived.sent ??= sentBody(message, planned().limit))
    return [bytesAsSent(who, sent, message, args[0])]
  }

  return {
    readBody: config.body || config.form ? readBody : undefined,
    bytes: { in: 'body', read: readBytes, put: (values, [bytes]) => void (values.bytes = bytes) },
  }
}

function planBody(config: EndpointConfig, parts: readonly Declared[], rules: Rules): BodyPlan {
  const { body, limits } = config
  const form = parts.find((one) => one.in === 'form')
  if (form) {
    const plan = planForm(rules.who, form.part, limits)
    const reader = readerOf(
      form,
      (_, { received, args }) => findInForm(plan, received, args[0]),
      rules,
    )
    return { limit: plan.limits.body, format: plan.format, readers: [reader] }
  }

  const limit = limits?.body ?? BODY_LIMIT
  const reader: Reader = {
    in: 'body',
    read: ({ received }) => readJSON(body!, received, limit),
    put: (values, [output]) => void (values.body = output),
  }
  return { limit, format: JSON_FORMAT, readers: body ? [reader] : [] }
}

// What `returns` and `status` make of a function's result.

import { DecorationError } from '../../index.js'
import { after } from '../../pending.js'
import { mapValues } from '../../schema/json-schema.js'
import { inputOf } from '../../schema/libraries.js'
import { formatIssues, isSchema, type StandardSchema } from '../../schema/standard.js'
import { isGenerator, isResponse } from '../../shapes.js'
import { badResult } from '../misuse.js'
import { isBodiless } from '../reply.js'
import { isRaw } from '../response/results.js'
import { isStatus } from '../response/statuses.js'
import { validateResult } from '../values/result.js'
import type { EndpointConfig } from './config.js'

type ByStatus = Readonly<Record<number, StandardSchema | null>>
export type Caller = 'framework' | 'direct'

/** The rules for the results of one endpoint. `status` is the one that the function has left. */
export interface Results {
  /** What `response.status` is at first. */
  readonly firstStatus: number
  /** Whether a result is async iterable, and yet is checked and sent as JSON. */
  readonly isIterableData: (result: unknown, status: number) => boolean
  /** What to send for a result, or a promise of that. */
  readonly outputFor: (result: unknown, status: number, caller: Caller) => unknown
  /** The status to send with that. It throws if the endpoint may not send such a response. */
  readonly statusFor: (sent: unknown, status: number) => number
}

const isNothing = (result: unknown): boolean => result === undefined || result === null

/** Whether nothing but `Symbol.asyncIterator` makes a value a stream. */
function isOnlyIterable(value: any): boolean {
  if (!value?.[Symbol.asyncIterator] || isGenerator(value)) return false
  return typeof (value.pipe ?? value.getReader) !== 'function' && isRaw(value)
}

/** A schema's output may still be iterable, as ArkType's is. */
function fieldsOf(output: any): unknown {
  if (!isOnlyIterable(output)) return output
  return Array.isArray(output) ? [...output] : mapValues(output, (value) => value)
}

/** Plans the results of an endpoint. `who` begins the message of an error. */
export function planResults(who: string, { returns, status: declared }: EndpointConfig): Results {
  const single = isSchema(returns) ? returns : undefined
  const byStatus = single ? undefined : (returns as ByStatus | undefined)
  const emptyStatus = declared || (byStatus && !(204 in byStatus)) ? 200 : 204
  const unfit = `${who}: the result does not fit returns`
  const invalid = (message: string, wrong?: { got: unknown }): DecorationError =>
    badResult(`${who}: ${message}`, wrong)

  function listed(result: unknown, left: number): number {
    if (!isStatus(left, 200, 599))
      throw invalid('response.status must be from 200 to 599', { got: left })
    const status = result === undefined && left === 200 ? emptyStatus : left
    if (!byStatus || status in byStatus || isResponse(result)) return status
    const statuses = Object.keys(byStatus).join(', ')
    throw invalid(`response.status is ${status}, but returns lists only ${statuses}`)
  }

  /** A schema of a string describes what is streamed, and any other describes the object. */
  function isIterableData(result: unknown, status: number): boolean {
    const schema = isOnlyIterable(result) && (single ?? byStatus?.[status])
    return !!schema && inputOf(schema).some(({ kind }) => kind !== 'string' && kind !== 'file')
  }

  function outputFor(result: unknown, status: number, caller: Caller): unknown {
    if (!returns) return result
    if (!isRaw(result)) return validated(result, status, caller)
    if (!isIterableData(result, status)) return result
    const output = validated(result, status, caller)
    return caller === 'framework' ? after(output, fieldsOf) : output
  }

  function validated(result: unknown, status: number, caller: Caller): unknown {
    const schema = single ?? byStatus![listed(result, status)]
    if (!schema) return isNothing(result) || isBodiless(status) ? undefined : result
    const isRedirect = status >= 300 && status < 400
    if (single && isNothing(result) && (isRedirect || isBodiless(status))) return undefined
    return caller === 'framework' && isBodiless(status)
      ? undefined
      : outputOrThrow(schema, result, unfit, caller)
  }

  function statusFor(sent: unknown, left: number): number {
    const status = listed(sent, left)
    if (!byStatus || isBodiless(status) || isResponse(sent)) return status
    const isEmpty = sent === undefined
    if (isEmpty === (byStatus[status] === null)) return status
    throw invalid(
      isEmpty
        ? `there is no result, but returns has a schema for ${status}; for no body, list 204: null`
        : `there is a result, but returns has null for ${status}; return nothing, or give a schema`,
    )
  }

  return {
    firstStatus: declared ?? onlySuccessIn(byStatus) ?? 200,
    isIterableData,
    outputFor,
    statusFor,
  }
}

function onlySuccessIn(byStatus: ByStatus = {}): number | undefined {
  const successes = Object.keys(byStatus).filter((status) => status.startsWith('2'))
  return successes.length === 1 ? Number(successes[0]) : undefined
}

/**
 * A schema's output, or a promise of that. Frameworks show an error's message and cause to the client,
 * and issues quote the value. So only a direct call has them in the message.
 */
export function outputOrThrow(
  schema: StandardSchema,
  value: unknown,
  message: string,
  caller: Caller,
): unknown {
  const result = validateResult(schema, value, caller === 'framework')
  if (!(result instanceof Promise) && !result.issues) return result.value
  return after(result, (checked) => {
    if (!checked.issues) return checked.value
    const issues = formatIssues(checked.issues, checked.unlisted)
    const shown = caller === 'direct' ? issues : "see this error's issues"
    throw Object.assign(badResult(`${message}; ${shown}`), { issues })
  })
}

// The one context of a request, or of a direct call. The providers of the endpoint get it too.

import { isPlainObject } from '../../index.js'
import type { CallContext, Halt } from '../../inject/context.js'
import { settle } from '../../pending.js'
import { isSchema } from '../../schema/standard.js'
import { isGenerator, isResponse } from '../../shapes.js'
import { badResult } from '../misuse.js'
import type { RawRequest } from '../raw-request.js'
import { isBodiless } from '../reply.js'
import type { Values } from '../request/declared.js'
import type { Input } from '../request/types.js'
import { saveHead } from '../response/head.js'
import { prepareResponse, type PreparedResponse } from '../response/prepare.js'
import { isRaw } from '../response/results.js'
import { declaredLength, signalFor } from '../response/send-stream.js'
import { closeUnsent } from '../response/send.js'
import { deferErrors, followable, isStream } from '../response/streams.js'
import type { Plan, RequestPlan } from './plan.js'
import { responseOver, saveResponse, type ResponseState } from './response.js'
import { isUnchanged, snapshotOf } from './snapshot.js'

/** A result that has passed the check. */
export interface Checked {
  readonly result: unknown
  /** The value of `response.status` with which it was checked. */
  readonly status: number
  /** What `returns` has made of it. */
  readonly output: unknown
  /** Set where the function has responded by itself, or in the framework's own terms. */
  readonly isLeftToFramework: boolean
  /** Unset for a generator, which may change its response until its first chunk. */
  prepared: PreparedResponse | undefined
  /** Set where a teardown or a hook may still change the result. */
  snapshot: unknown[] | undefined
}

export class RequestContext implements CallContext {
  readonly values: Values
  inputs: Map<unknown, Input> | undefined
  halt: Halt | undefined
  readonly #plan: Plan
  readonly #requestPlan: RequestPlan
  readonly #request: RawRequest | undefined
  readonly #response: ResponseState
  #checked: Checked | undefined
  /** The response that has gone to the framework. */
  #sent: PreparedResponse | undefined
  /** Whether a transaction is waiting for the end of the response's stream. */
  #isStreaming = false
  /** For each provider with a teardown, the way back to the response as that provider found it. */
  #attempts: [layer: object, provider: object, restore: () => void][] | undefined

  /** A direct call has its values in the place of a request. */
  constructor(
    plan: Plan,
    requestPlan: RequestPlan,
    request: RawRequest | undefined,
    values?: Values,
  ) {
    this.#plan = plan
    this.#requestPlan = requestPlan
    this.#request = request
    this.#response = values?.response ?? {
      status: plan.results.firstStatus,
      headers: undefined,
      signal: undefined,
    }
    this.values = values ?? {
      request: request!.args[0],
      response: responseOver(this.#response, () => signalFor(request!)),
    }
  }

  /** Each attempt of a retry begins with the status and the headers that the first one began with. */
  beforeAttempt(layer: object, provider: object, isTransaction: boolean): void {
    const attempts = (this.#attempts ??= [])
    const at = attempts.findIndex((own) => own[0] === layer && own[1] === provider)
    if (at >= 0) {
      attempts.length = at + 1
      attempts[at]![2]()
      void this.discard()
      return
    }
    const restoreResponse = saveResponse(this.#response)
    // What was set on the framework's own objects takes longer to save.
    const request = isTransaction ? this.#request : undefined
    const restoreFramework = request && saveHead(request)
    attempts.push([layer, provider, () => (restoreResponse(), restoreFramework?.())])
  }

  /**
   * A transaction always has its result checked. Another provider does unless the result may still
   * change: a hook outside may replace it, and a provider function's teardown may complete it.
   */
  beforeTeardown(given: unknown, layer: object, isTransaction: boolean): unknown {
    if (given instanceof Error) throw given
    deferErrors(given)
    const { isPlain, replacer, untilDone } = this.#requestPlan.providers.layers.get(layer) ?? {}
    const isData = this.#plan.results.isIterableData(given, this.#response.status)
    const mayStream = untilDone && !isData
    const result = mayStream && this.#request ? followable(given) : given
    if (!isTransaction && (isPlain !== false || replacer !== undefined)) return result

    if (isTransaction && mayStream)
      this.#isStreaming = isStream(isResponse(result) ? result.body : result)

    return settle(
      () => this.check(result, untilDone),
      (checked: Checked) => {
        // A snapshot does not look into an iterable, so that is checked again.
        if (!isData) checked.snapshot ??= snapshotOf(result)
        return result
      },
      (error) => {
        if (replacer === undefined || !(error instanceof Error)) throw error
        error.message += `; the result is checked before the commit, so if ${replacer} reshapes it, put ${replacer} inside the inject of the transaction`
        throw error
      },
    )
  }

  /** A transaction commits only if the client gets a status under 400, however that was set. */
  hasSucceeded(): boolean {
    const checked = this.#checked
    const request = this.#request
    if (!checked) return true
    const { result, output, isLeftToFramework } = checked
    if (!request) return !((isResponse(result) ? result : this.#response).status >= 400)
    if (isLeftToFramework) return request.ownStatus(result) < 400

    const wasStreaming = this.#isStreaming
    this.#isStreaming = false
    const response = this.#sent ?? checked.prepared ?? this.#prepare(output)
    // A stream that is shorter than it has declared is about to be broken off.
    const length = wasStreaming ? declaredLength(request, response) : 0
    return response.status < 400 && (response.sentBytes ?? 0) >= (length ?? 0)
  }

  /**
   * Does all that can fail in sending a result: `returns`, the status, the headers and serializing.
   * For a result that has passed and has not changed since, only the headers are looked at again.
   */
  check(result: unknown, waitsForClose = true): Checked | Promise<Checked> {
    if (result instanceof Error) throw result
    const fail = (error: unknown): Promise<never> => {
      const closing = isRaw(result) && closeUnsent(result, error)
      // A sync driver must get the error as a throw.
      if (!closing || !waitsForClose) throw error
      return closing.then(() => Promise.reject(error))
    }
    return settle<any>(
      () => this.#check(result),
      (checked: Checked) => (this.#checked = checked),
      fail,
    )
  }

  #check(result: unknown): Checked | Promise<Checked> {
    const { config, results } = this.#plan
    const request = this.#request
    const { status } = this.#response
    // Data is never taken for a result in the framework's own terms, whatever keys it has.
    const isLeftToFramework =
      request !== undefined &&
      (request.hasResponded() ||
        (!config.returns && !isPlainObject(result) && request.hasResponded(result)))

    const earlier = this.#checked
    const isSame =
      earlier?.status === status && earlier.snapshot && isUnchanged(result, earlier.snapshot)
    const output = isLeftToFramework
      ? undefined
      : isSame
        ? earlier.output
        : results.outputFor(result, status, request ? 'framework' : 'direct')

    const conclude = (settled: unknown): Checked => {
      const checked: Checked = {
        result,
        status,
        output: settled,
        isLeftToFramework,
        prepared: undefined,
        snapshot: isSame ? earlier.snapshot : undefined,
      }
      if (!request && config.returns && !isSchema(config.returns))
        results.statusFor(settled, status)
      if (request && !isLeftToFramework && !isGenerator(settled))
        checked.prepared = this.#prepare(settled, isSame ? earlier.prepared : undefined)
      return checked
    }
    return output instanceof Promise ? output.then(conclude) : conclude(output)
  }

  /** The response to send for a result that has passed the check. */
  responseFor({ prepared, output }: Checked): PreparedResponse {
    return (this.#sent = prepared ?? this.#prepare(output))
  }

  #prepare(output: unknown, earlier?: PreparedResponse): PreparedResponse {
    const { headers } = this.#response
    const { who, results } = this.#plan
    const status = results.statusFor(output, this.#response.status)
    if (this.#isStreaming && isBodiless(status))
      throw badResult(
        `${who}: a ${status} has no body, so its stream would be cancelled and rolled back`,
      )
    const head = { status, headers, challenge: this.#requestPlan.inputs?.challenge }
    try {
      return prepareResponse(this.#request!, output, head, earlier)
    } catch (error) {
      // That is ours, or the one that `JSON.stringify` has for a bigint or a circle.
      if (!(error instanceof TypeError)) throw error
      throw Object.assign(badResult(`${who}: ${error.message}`), { cause: error })
    }
  }

  /** Closes a stream that has passed the check and will not be sent, as after a failed commit. */
  discard(error?: unknown): unknown {
    const { result } = this.#checked ?? {}
    this.#checked = undefined
    return isRaw(result) && closeUnsent(result, error)
  }
}

// A host's call of an endpoint.

import { DecorationError, isPlainObject, isThenable } from '../../index.js'
import { HttpError } from '../errors/http-error.js'
import { hostOf } from '../adapters/find.js'
import type { HostArgs } from '../adapters/adapter.js'
import { prepareResponse } from '../response/prepare.js'
import { leaveToFramework, sendResponse } from '../response/send.js'
import { signalFor } from '../response/signal.js'
import { asBadInput, sendError, unlessError } from './errors.js'
import { Exchange } from './exchange.js'
import type { Plan } from './plan.js'
import { draftWith, responseOver } from './response.js'

/** It waits only for what is a promise, since each `await` costs a turn of the microtask queue. */
export async function serve(plan: Plan, self: unknown, args: HostArgs): Promise<unknown> {
  const { who, config, results } = plan
  const host = hostOf(args)
  if (!host?.answers) throw noHost(who)
  const hasAnswered = host.answers.watch(args as unknown[])
  let challenge: string | undefined
  try {
    const { signIn, read, isFinal } = plan.intakeNow()
    const draft = draftWith(results.firstStatus)
    const exchange = new Exchange(results, isFinal, { kind: 'host', head: draft, hasAnswered })
    const response = responseOver(draft, () => signalFor(host, args), exchange)
    const values = { request: args[0], response }
    challenge = signIn?.challenge
    signIn?.read(host, args, values)

    let { run } = plan
    try {
      const reading = read(host, args, values)
      if (reading) await reading
    } catch (error) {
      if (!(error instanceof HttpError)) throw error
      if (!signIn) throw asBadInput(error, config.errors)
      run = signIn.checking(values, asBadInput(error, config.errors))
    }
    const returned: unknown = run.call(self, values)
    const result = unlessError(isThenable(returned) ? await returned : returned)

    if (hasAnswered(undefined)) return leaveToFramework(host, args, result, challenge)
    // Data is never taken for an answer in the host's own terms, whatever keys it has.
    if (!config.returns && !isPlainObject(result) && hasAnswered(result)) {
      leaveToFramework(host, args, result, challenge)
      return result
    }
    const checked = exchange.filtered(result)
    const sent = checked instanceof Promise ? await checked : checked
    const answer = sendResponse(host, args, sent, () => {
      const status = results.statusFor(sent, draft.status)
      return prepareResponse(host, args, sent, { status, headers: draft.headers, challenge })
    })
    return isThenable(answer) ? await answer : answer
  } catch (error) {
    const errors = hasAnswered(undefined) ? 'throw' : config.errors
    return sendError(who, errors, challenge, host, args, error)
  }
}

function noHost(who: string): DecorationError {
  return new DecorationError(
    'BAD_CALL',
    `${who}: these are not the arguments of a known host; pass on all that the host gives, or call it as a function with .direct(values)`,
  )
}

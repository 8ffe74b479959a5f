// A framework's call of an endpoint, from the request to the response.

import { DecorationError, isThenable } from '../../index.js'
import type { HandlerArgs } from '../adapter.js'
import { adapterOf } from '../adapters/find.js'
import { badCall } from '../misuse.js'
import { RawRequest } from '../raw-request.js'
import { leaveToFramework, sendResponse } from '../response/send.js'
import { RequestContext } from './context.js'
import { sendError } from './errors.js'
import type { Plan } from './plan.js'

/**
 * Serves one request. A transaction commits in step 4, and only if the function has returned, its
 * result has passed the check of step 3, and the status is under 400. Nothing is sent before that,
 * except the start of a stream that holds the transaction open.
 *
 * It awaits only what is a promise, since each `await` costs a turn of the microtask queue.
 */
export async function serve(plan: Plan, self: unknown, args: HandlerArgs): Promise<unknown> {
  const adapter = adapterOf(args)
  if (!adapter?.responder) throw unknownFramework(plan.who)
  const request = new RawRequest(adapter, args)
  let challenge: string | undefined
  let context: RequestContext | undefined
  try {
    const requestPlan = plan.requestPlan()
    challenge = requestPlan.inputs?.challenge
    context = new RequestContext(plan, requestPlan, request)
    const { values } = context

    // 1. Read the request. A missing credential ends it here, and so does bad input, unless a step
    //    needs a credential. Then the steps run down to that one, and the function does not.
    const reading = requestPlan.read(request, context)
    if (reading) await reading

    // 2. Run the steps, outermost first, and the function. On the way out of them:
    // 3. Check the response, before the teardowns. A failure is thrown into them.
    // 4. Tear down, innermost first. A transaction commits or rolls back, and then runs its jobs.
    const options = { marker: values.response, isRequest: true }
    const returned = requestPlan.providers.run(context, self, values, options)
    const result = isThenable(returned) ? await returned : returned

    // The check, where no teardown has asked for it, or where the result has changed since.
    const checking = context.check(result)
    const checked = checking instanceof Promise ? await checking : checking

    // 5. Send.
    if (checked.isLeftToFramework) {
      leaveToFramework(request, result, challenge)
      return request.hasResponded() ? undefined : result
    }
    const sent = sendResponse(request, checked.output, () => context!.responseFor(checked))
    return isThenable(sent) ? await sent : sent
  } catch (error) {
    await context?.discard(error)
    const errors = request.hasResponded() ? 'throw' : plan.config.errors
    return sendError(plan, errors, challenge, request, error)
  }
}

function unknownFramework(who: string): DecorationError {
  return badCall(
    `${who}: these are not the arguments of a known framework; pass on all of the framework's arguments, or call it as a function with .direct(values)`,
  )
}

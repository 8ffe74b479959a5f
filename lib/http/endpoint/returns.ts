import { DecorationError } from '../../index.js'
import { after } from '../../pending.js'
import { spellIssues, type StandardSchema } from '../../schema/standard.js'
import { isRaw } from '../hosts/reply.js'
import { offer } from '../values/trial.js'

/**
 * What `returns` makes of a result, or a promise of that. Hosts show an error's message and cause
 * to the client, and issues quote the result. So only a direct call has them in the message.
 */
export function filtered(
  who: string,
  returns: StandardSchema | undefined,
  result: unknown,
  caller: 'host' | 'direct',
): unknown {
  if (!returns || isRaw(result)) return result
  return after(offer(returns, result), (checked) => {
    if (!checked.issues) return checked.value
    const issues = spellIssues(checked.issues)
    const shown = caller === 'direct' ? issues : "see this error's issues, or call .direct()"
    const message = `${who}: the result does not fit returns; ${shown}`
    throw Object.assign(new DecorationError('BAD_RESULT', message), { issues })
  })
}

import {
  DecorationError,
  isPlainObject,
  layerLabel,
  type AnyFunction,
  type Call,
} from '../../index.js'
import { injectedName } from '../../inject/beneath.js'
import { madeOf } from '../../inject/provider.js'
import type { Asks } from '../endpoint/asks.js'
import { exchangeOf } from '../endpoint/exchange.js'

/** A made provider whose value the endpoint above it reads from the request. */
export function asking(asks: Asks): AnyFunction {
  function make(call: Call): unknown {
    const given = exchangeOf(call.args[0])?.givenTo(asks)
    if (given && 'value' in given) return given.value

    const name = injectedName(call)
    const who = `${layerLabel('inject', call.name)}: "${name}"`
    const cures = [...new Set([given?.key ?? name, name])]
    throw new DecorationError(
      'BAD_CALL',
      given
        ? `${who} needs ${given.lacks}, and a direct call has no request; write ${cures.map((key) => `direct({ ${key} })`).join(' or ')}`
        : `${who} reads the request, which only an endpoint can give it; write endpoint.use(inject({ ${name} })), and to share it with nested calls, give its provider the lifetime 'outermost'`,
    )
  }
  return madeOf({ make, asks })
}

/** `{ token: bearer }` passes for a plain provider, which is then given a call as its config. */
export function refuseUncalled(who: string, config: unknown): void {
  if (isPlainObject(config) || !Array.isArray((config as Call | undefined)?.args)) return
  throw new DecorationError(
    'BAD_PARAMS',
    `${who}: it makes a provider, and is none; write ${who}(…)`,
  )
}

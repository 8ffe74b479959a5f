import { DecorationError, layerLabel, type AnyFunction, type Call } from '../../index.js'
import { injectedName } from '../../inject/beneath.js'
import { madeOf } from '../../inject/provider.js'
import type { Asks } from '../endpoint/asks.js'

/** A made provider whose value the endpoint above it reads from the request. */
export function asking(wish: Omit<Asks, 'given'>): AnyFunction {
  const asks: Asks = { ...wish, given: new WeakMap() }

  function make(call: Call): unknown {
    const given = asks.given.get(call.args[0]?.response)
    if (given && 'value' in given) return given.value

    const name = injectedName(call)
    const who = `${layerLabel('inject', call.name)}: "${name}"`
    throw new DecorationError(
      'BAD_CALL',
      given
        ? `${who} needs ${given.lacks}, and a direct call has no request; write direct({ ${name} }), or use override`
        : `${who} reads the request, which only an endpoint can give it; write endpoint.use(inject({ ${name} })), with any wrapper among those steps`,
    )
  }
  return madeOf({ make, asks })
}

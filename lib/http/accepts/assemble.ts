import type { HandlerCall } from '../adapters/calls.js'
import { copyOf } from '../values/defaults.js'
import type { Plan } from './plan.js'

/**
 * Puts a handler's arguments together from the query's values. They are made from nothing, so a
 * framework's value shows in its own parameter only.
 */
export function assemblerFor(plan: Plan): (values: unknown[], call: HandlerCall) => unknown[] {
  const { signature, places, frameworkParameters, routeParams } = plan
  const filled = [...places, ...frameworkParameters].filter(({ index }) => !signature[index]?.rest)
  const length = Math.max(0, ...filled.map(({ index }) => index + 1))
  const blank = Array.from({ length }, (): unknown => undefined)
  const holders = [
    ...new Set(places.filter(({ key }) => key !== undefined).map(({ index }) => index)),
  ]
  // Such a key must be defined: assigning may set the prototype, and leaving it out shows a method.
  const inherited = places.map(({ key }) => key !== undefined && key in Object.prototype)

  return (values, call) => {
    const args: any[] = blank.slice()
    for (const { index, pick } of frameworkParameters) args[index] = pick(call)
    for (const index of holders) {
      const start = signature[index]!.default
      args[index] = start ? copyOf(start) : {}
    }
    for (let at = 0; at < places.length; at++) {
      const place = places[at]!
      const value = values[at]
      if (inherited[at]) place.set(args, value ?? place.get(args))
      else if (value === undefined) continue
      else if (place.key === undefined) place.set(args, value)
      else args[place.index][place.key] = value
    }
    routeParams?.set(args, call.adapter.params(call.args))
    return args
  }
}

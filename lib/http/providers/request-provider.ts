import { isPlainObject, layerLabel, type AnyFunction, type Call } from '../../index.js'
import { inputProvider } from '../../inject/context.js'
import type { RequestContext } from '../endpoint/context.js'
import { badCall, badParams } from '../misuse.js'
import type { Credential, RequestConfig, Requirement } from '../request/types.js'
import { planInputs } from './read.js'

/** A provider whose value the endpoint around it reads from the request. */
export function requestProvider(config: RequestConfig, credential?: Credential): AnyFunction {
  const requirement: Requirement = { config, credential, planInputs }
  return inputProvider(requirement, (context, call, name) => {
    const input = (context as RequestContext | undefined)?.inputs?.get(requirement)
    if (input && 'value' in input) return input.value

    const who =
      name === undefined
        ? `${layerLabel('guard', call.name)}: a dependency`
        : `${layerLabel('inject', call.name)}: "${name}"`
    if (!input) {
      const step = name === undefined ? 'guard(…)' : `inject({ ${name} })`
      throw badCall(
        `${who} reads the request, which only an endpoint has; write endpoint.use(${step}), and to share the value with nested calls, give its provider the lifetime 'outermost'`,
      )
    }
    const fixes = [...new Set([input.key, name])].flatMap((key) =>
      key ? `direct({ ${key} })` : [],
    )
    throw badCall(
      `${who} needs ${input.lacks}, and a direct call has no request; write ${fixes.join(' or ') || 'override(provider, replacement, fn) around it'}`,
    )
  })
}

/** `{ token: bearer }` passes for a provider function, which then gets a call as its config. */
export function assertCalled(who: string, config: unknown): void {
  if (isPlainObject(config) || !Array.isArray((config as Call | undefined)?.args)) return
  throw badParams(`${who}: it returns a provider, and is not one itself; write ${who}(…)`)
}

// The responses of one handler, as a document describes them.

import { isOnlyFiles } from '../../schema/files.js'
import type { JSONSchema } from '../../schema/json-schema.js'
import { inputOf } from '../../schema/libraries.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import { JSON_FORMAT } from '../body/json.js'
import { PROBLEM_TYPE } from '../errors/problem.js'
import { isBodiless } from '../reply.js'
import { titleOf } from '../response/statuses.js'
import { BINARY } from '../values/files.js'
import { safeValidate } from '../values/validate.js'
import { within, type Components, type Use } from './components.js'
import { mergeContent, replacesSchema, type Content } from './content.js'
import type { Contract } from './contract.js'
import { outputForAbsent } from './optional.js'
import type { Route } from './routes.js'
import { warnOfResult } from './warnings.js'

type Fields = Record<string, any>

const PROBLEM: JSONSchema = {
  type: 'object',
  required: ['title', 'status', 'detail'],
  properties: {
    title: { type: 'string' },
    status: { type: 'integer' },
    detail: { type: 'string' },
    errors: {
      type: 'array',
      items: {
        type: 'object',
        required: ['parameter', 'detail'],
        properties: {
          in: { type: 'string', enum: ['path', 'query', 'header', 'cookie', 'form', 'body'] },
          parameter: { type: 'string' },
          detail: { type: 'string' },
        },
      },
    },
  },
}

const RANGES: Readonly<Record<string, string>> = {
  '1XX': 'Informational',
  '2XX': 'Success',
  '3XX': 'Redirection',
  '4XX': 'Client Error',
  '5XX': 'Server Error',
  default: 'Any other response',
}

/** The responses for a route. `given` are the user's, whose fields are added to them. */
export function responsesFor(
  { contract, requirements }: Route,
  given: Fields,
  components: Components,
  use: Use,
): Fields {
  const { errors = {}, parts, body, returns } = contract
  const single = isSchema(returns) ? returns : undefined
  const byStatus = isSchema(returns) ? undefined : returns
  const successes = byStatus ? Object.keys(byStatus) : successesOf(contract, single, given)
  const badInput = (errors !== 'throw' && errors.badInput) || 400
  const failures = [
    badInput,
    ...(requirements.credentials.length > 0 ? [401] : []),
    ...(body || parts.form ? [413, 415] : requirements.bytes ? [413] : []),
  ].map(String)

  function described(schema: StandardSchema | undefined, what: string): JSONSchema {
    if (!schema) return {}
    warnOfResult(schema, `${use.who}: ${what}`)
    return components.describe(schema, 'output', within(use, what))
  }

  function ofResult(code: string): Content {
    const status = Number(code)
    const schema = byStatus ? (byStatus[status] ?? undefined) : single
    const hasBody = byStatus ? Boolean(schema) : code.startsWith('2') && !(schema && isVoid(schema))
    if (!hasBody || isBodiless(status)) return {}
    // A file is sent as it is, with its own type.
    if (schema && isOnlyFiles(inputOf(schema))) return { '*/*': { schema: BINARY } }
    const what = byStatus ? `returns ${code}` : 'returns'
    return { [JSON_FORMAT.type]: { schema: described(schema, what) } }
  }

  function ofError(): Content {
    if (errors === 'throw') return {}
    const problem = { $ref: '#/$defs/Problem', $defs: { Problem: PROBLEM } }
    const isOwn = errors.body ?? errors.schema
    const schema = isOwn
      ? described(errors.schema, 'errors')
      : components.adopt(problem, 'output', '')
    return { [errors.body ? JSON_FORMAT.type : PROBLEM_TYPE]: { schema } }
  }

  function contentFor(code: string): Content {
    const content = ofResult(code)
    // A status of `returns` is an error's too if the endpoint or the user says so.
    const isError = failures.includes(code) || (code in given && /^[45]/.test(code))
    for (const [type, { schema }] of Object.entries(isError ? ofError() : {}))
      content[type] = { schema: content[type] ? { anyOf: [content[type].schema, schema] } : schema }
    return content
  }

  function responseFor(code: string): Fields {
    if (code.startsWith('x-') || given[code]?.$ref) return given[code]
    const { content: givenContent, ...fields } = given[code] ?? {}
    // A schema that the user has replaced may be one that cannot be described.
    const content = mergeContent(replacesSchema(givenContent) ? {} : contentFor(code), givenContent)
    return {
      description: RANGES[code] ?? titleOf(Number(code)),
      ...(Object.keys(content).length > 0 && { content }),
      ...fields,
    }
  }

  const codes = new Set([...successes, ...failures, ...Object.keys(given)])
  return Object.fromEntries([...codes].map((code) => [code, responseFor(code)]))
}

/** Unless a status is declared, an endpoint responds to a result of `undefined` with 204. */
function successesOf(
  { status, requirements }: Contract,
  returns: StandardSchema | undefined,
  given: Fields,
): string[] {
  // Only an endpoint has `requirements`. Under `acceptsGET`, the handler chooses its own status.
  if (status || !requirements) return [String(status ?? 200)]
  if (!returns) return given[200]?.content ? ['200'] : ['200', '204']
  const absent = outputForAbsent(returns)
  if (!absent || absent.value !== undefined) return ['200']
  return isVoid(returns) ? ['204'] : ['200', '204']
}

function isVoid(schema: StandardSchema): boolean {
  if (inputOf(schema).length > 0) return false
  const ofNull = safeValidate(schema, null)
  return !(ofNull instanceof Promise) && ofNull.issues !== undefined
}

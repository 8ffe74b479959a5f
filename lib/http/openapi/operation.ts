// One handler as an OpenAPI operation.

import { isThenable } from '../../index.js'
import type { JSONSchema } from '../../schema/describe.js'
import { FORM_FORMAT } from '../body/form.js'
import { JSON_FORMAT } from '../body/json.js'
import type { Contract, PartName } from '../contract.js'
import { isBodiless } from '../hosts/fetch.js'
import { PROBLEM_TYPE } from '../problem.js'
import { titleOf } from '../statuses.js'
import { offer } from '../values/trial.js'
import type { Components, Use } from './components.js'
import { membersOf, type Member } from './members.js'

type Fields = Record<string, any>

/** The separators of a list that OpenAPI has a style for, in each part. */
const SEPARATORS: Readonly<Record<PartName, readonly string[]>> = {
  path: [','],
  query: [',', ' ', '|'],
  header: [','],
  cookie: [','],
  form: [',', ' ', '|'],
}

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

/** The operation for a contract on a path with these names. `use.name` is its `operationId`. */
export function operationFor(
  contract: Contract,
  pathNames: readonly string[],
  components: Components,
  use: Use,
): Fields {
  const { parts, body, returns, status = 200 } = contract
  const {
    parameters: moreParameters = [],
    responses: more = {},
    ...fields
  } = contract.openapi ?? {}
  const useIn = (what: string): Use => ({ who: `${use.who}: ${what}`, name: `${use.name} ${what}` })

  function membersIn(where: PartName): Member[] {
    const part = parts[where]
    if (part) return membersOf(part, SEPARATORS[where], components, useIn(where))
    const names = where === 'path' ? pathNames : []
    return names.map((name) => ({ name, required: true, schema: { type: 'string' } }))
  }

  function requestBody(): Fields | undefined {
    if (parts.form) return formBody(membersIn('form'))
    if (!body) return undefined
    const absent = offer(body, undefined)
    const schema = components.describe(body, 'input', useIn('body'))
    const required = isThenable(absent) || absent.issues !== undefined
    return { required, content: { [JSON_FORMAT.type]: { schema } } }
  }

  function responseFor(code: string): Fields {
    const description = code === 'default' ? 'Any other answer' : titleOf(Number(code))
    if (/^[45]/.test(code)) {
      const problem = { $ref: '#/$defs/Problem', $defs: { Problem: PROBLEM } }
      return { description, content: { [PROBLEM_TYPE]: { schema: components.adopt(problem, '') } } }
    }
    if (!code.startsWith('2') || isBodiless(Number(code))) return { description }
    const schema = returns ? components.describe(returns, 'output', useIn('returns')) : {}
    return { description, content: { [JSON_FORMAT.type]: { schema } } }
  }

  const own = (['path', 'query', 'header', 'cookie'] as const).flatMap((where) =>
    membersIn(where).map((member) => parameterFor(where, member)),
  )
  const parameters = merged(own, moreParameters)
  const sent = requestBody()
  const codes = [status, 400, ...(sent ? [413, 415] : []), ...Object.keys(more)].map(String)
  const responses = [...new Set(codes)].map((code) => [
    code,
    more[code]?.$ref ? more[code] : { ...responseFor(code), ...more[code] },
  ])

  return {
    ...fields,
    operationId: use.name,
    ...(parameters.length > 0 && { parameters }),
    ...((sent ?? fields.requestBody) && { requestBody: { ...sent, ...fields.requestBody } }),
    responses: Object.fromEntries(responses),
  }
}

function parameterFor(where: PartName, { name, required, schema, style }: Member): Fields {
  // In a path or a header, commas are the usual way, and that style has another name.
  const isUsual = where === 'path' || where === 'header'
  return {
    name,
    in: where,
    required: required || where === 'path',
    ...(schema.description && { description: schema.description }),
    ...(!isUsual && style),
    schema,
  }
}

/**
 * A parameter of the user's adds its fields to the one of the same name and part, or else is new.
 */
function merged(own: Fields[], more: Fields[]): Fields[] {
  const all = new Map(own.map((parameter) => [`${parameter.in} ${parameter.name}`, parameter]))
  for (const parameter of more) {
    const key = parameter.$ref ?? `${parameter.in} ${parameter.name}`
    all.set(key, { ...all.get(key), ...parameter })
  }
  return [...all.values()]
}

function formBody(members: Member[]): Fields {
  const required = members.filter((member) => member.required).map(({ name }) => name)
  const properties = Object.fromEntries(members.map(({ name, schema }) => [name, schema]))
  const styles = members.flatMap(({ name, style }) => (style ? [[name, style]] : []))
  const media = {
    schema: { type: 'object', properties, ...(required.length > 0 && { required }) },
    ...(styles.length > 0 && { encoding: Object.fromEntries(styles) }),
  }
  return { required: required.length > 0, content: { [FORM_FORMAT.type]: media } }
}

// One handler as an OpenAPI operation.

import { inputOf } from '../../schema/libraries.js'
import { planForm } from '../body/form.js'
import { JSON_FORMAT } from '../body/json.js'
import { isSecret, qualifiedKey } from '../request/keys.js'
import { BINARY } from '../values/files.js'
import type { PartName } from '../values/part.js'
import { within, type Components, type Use } from './components.js'
import { mergeContent } from './content.js'
import { formBody } from './form.js'
import { membersOf, type Member } from './members.js'
import { outputForAbsent } from './optional.js'
import { responsesFor } from './responses.js'
import type { Route } from './routes.js'
import { authorizationHeader, securityOf, type Schemes, type SchemeUse } from './security.js'
import { warnOfJSON } from './warnings.js'

type Fields = Record<string, any>

/** The separators of an array that OpenAPI has a style for, in each part. */
const SEPARATORS: Readonly<Record<PartName, readonly string[]>> = {
  path: [','],
  query: [',', ' ', '|'],
  header: [','],
  cookie: [','],
  form: [',', ' ', '|'],
}

/** OpenAPI ignores a parameter for any of these. `content` and `security` describe them. */
const RESERVED_HEADER = /^(?:accept|content-type|authorization)$/i

/** The operation for a route. `use.name` is its `operationId`. */
export function operationFor(
  route: Route,
  components: Components,
  schemes: Schemes,
  use: Use,
): Fields {
  const { contract, requirements, names, wildcard } = route
  const { parts, body } = contract
  const { credentials } = requirements
  const {
    parameters: moreParameters = [],
    responses = {},
    ...fields
  } = components.describeIn(contract.openapi ?? {}, 'output', within(use, 'openapi'))

  function membersIn(where: PartName, jsonKeys?: readonly string[]): Member[] {
    const asked = requirements.parts.filter((one) => one.in === where).map(({ part }) => part)
    const members = [parts[where] ?? [], asked]
      .flat()
      .flatMap((part) =>
        membersOf(part, SEPARATORS[where], components, within(use, where), jsonKeys),
      )
    return joined(where, members).filter(({ name }) => !isSecret(credentials, where, name))
  }

  function pathMembers(): Member[] {
    const declared = membersIn('path')
    return names.map((name) => {
      const isWild = name === wildcard?.name
      const member = declared.find((one) => one.name === (isWild ? wildcard.key : name))
      // The segments of a wildcard are joined by slashes, for which OpenAPI has no style.
      const isString = !member || (isWild && components.resolve(member.schema).type === 'array')
      return { name, required: true, schema: isString ? { type: 'string' } : member.schema }
    })
  }

  function requestBody(): Fields | undefined {
    if (parts.form) {
      const plan = planForm(parts.form)
      return formBody(membersIn('form', plan.jsonKeys), parts.form, plan)
    }
    if (!body) return requirements.bytes ? { content: { '*/*': { schema: BINARY } } } : undefined
    warnOfJSON(body, inputOf(body), `${use.who}: body`)
    const schema = components.describe(body, 'input', within(use, 'body'))
    return { required: !outputForAbsent(body), content: { [JSON_FORMAT.type]: { schema } } }
  }

  const declared = (['path', 'query', 'header', 'cookie'] as const).flatMap((where) =>
    (where === 'path' ? pathMembers() : membersIn(where)).map((one) => parameterFor(where, one)),
  )
  const reserved = declared.filter((one) => one.in === 'header' && RESERVED_HEADER.test(one.name))
  const own = declared.filter((one) => !reserved.includes(one))
  const parameters = merged(own, moreParameters)

  const security: SchemeUse[] = [...credentials]
  const authorization = reserved.find(({ name }) => name.toLowerCase() === 'authorization')
  if (authorization && !fields.security) security.push(authorizationHeader(authorization.required))

  const sent = requestBody()
  if (sent && !fields.requestBody?.$ref) {
    const content = mergeContent(sent.content, fields.requestBody?.content)
    fields.requestBody = { ...sent, ...fields.requestBody, content }
  }

  return {
    ...(security.length > 0 && { security: securityOf(security, schemes, use.who) }),
    ...fields,
    operationId: use.name,
    ...(parameters.length > 0 && { parameters }),
    responses: responsesFor(route, responses, components, use),
  }
}

/** A key that is declared more than once is one member, whose value must suit each schema. */
function joined(where: PartName, members: readonly Member[]): Member[] {
  const all = new Map<string, Member>()
  for (const member of members) {
    const qualified = qualifiedKey(where, member.name)
    const first = all.get(qualified) ?? member
    const isSame = JSON.stringify(first.schema) === JSON.stringify(member.schema)
    const schema = isSame ? first.schema : { allOf: [first.schema, member.schema] }
    all.set(qualified, { ...first, required: first.required || member.required, schema })
  }
  return [...all.values()]
}

function parameterFor(where: PartName, { name, required, schema, style }: Member): Fields {
  // In a path or a header, commas are the usual way, and that style has another name.
  const isUsual = where === 'path' || where === 'header'
  return {
    name,
    in: where,
    required,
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

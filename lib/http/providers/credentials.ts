// The providers of credentials. Each says where in the request it is sent, and how it is parsed.

import { isPlainObject, refuseUnknownKeys } from '../../index.js'
import { badParams } from '../misuse.js'
import { SETTINGS, TOKEN } from '../request/declared.js'
import type { Credential } from '../request/types.js'
import { BOOLEAN, checkSettings, type Rule } from '../values/settings.js'
import { afterScheme, userIn } from './authorization.js'
import { assertCalled, requestProvider } from './request-provider.js'
import type { ApiKey, Basic, Bearer, CredentialConfig } from './types.js'

const matching = (pattern: RegExp, expected: string): Rule => [
  (text) => typeof text === 'string' && pattern.test(text),
  expected,
]

const REALM = /* @__PURE__ */ matching(/^[ -~]*$/, 'printable ASCII, as a header is')

const withRealm = (scheme: string, realm: string): string =>
  `${scheme} realm="${realm.replace(/["\\]/g, '\\$&')}"`

function check(who: string, config: unknown, own: Record<string, Rule>): void {
  assertCalled(who, config)
  checkSettings(`${who}: the config`, config, {
    ...own,
    required: BOOLEAN,
    name: matching(/^[\w.-]+$/, 'made of letters, digits, "_", "." and "-"'),
    openapi: [isPlainObject, 'a plain object'],
  })
}

/** The fields of each type of security scheme, beside those that all have. */
const FIELDS = new Map<unknown, string[]>([
  ['http', ['scheme', 'bearerFormat']],
  ['apiKey', ['name', 'in']],
  ['oauth2', ['flows']],
  ['openIdConnect', ['openIdConnectUrl']],
  ['mutualTLS', []],
])

function providerOf(
  who: string,
  config: CredentialConfig,
  usual: Omit<Credential, 'required'>,
): unknown {
  const { required = true, name = usual.name, openapi = {} } = config
  // The fields of one type of scheme mean nothing in another.
  const isOfOtherType = (openapi.type ?? usual.scheme.type) !== usual.scheme.type
  const scheme = isOfOtherType ? { ...openapi } : { ...usual.scheme, ...openapi }
  const known = ['type', 'description', ...(FIELDS.get(scheme.type) ?? [])]
  const extensions = Object.keys(scheme).filter((key) => key.startsWith('x-'))
  const where = `${who}: openapi, for the type ${String(scheme.type)}`
  refuseUnknownKeys(scheme, [...known, ...extensions], where, 'UNKNOWN_OPTION')
  return requestProvider(
    { [SETTINGS[usual.in]]: { text: { alias: usual.key } } },
    { ...usual, required, name, scheme },
  )
}

const asSchemeName = (text: string): string => text.replace(/[^\w.-]/g, '_')

/** Tools send no scheme but the registered ones, so their users must type any other. */
function asApiKeyScheme(
  scheme: string,
  { bearerFormat = 'token', ...fields }: Record<string, any>,
): Record<string, unknown> {
  const description = `The word ${scheme}, a space and the ${bearerFormat}`
  return { type: 'apiKey', in: 'header', name: 'Authorization', description, ...fields }
}

/**
 * Creates a provider of the token in `Authorization: Bearer <token>`. A request without one gets 401.
 * @example const user = provider({ token: bearer() }, ({ token }) => userFor(token))
 */
export const bearer = function bearer(
  config: CredentialConfig & { scheme?: string; realm?: string } = {},
) {
  check('bearer', config, { scheme: matching(TOKEN, 'one word, such as "Token"'), realm: REALM })
  const { scheme = 'Bearer', realm, openapi = {} } = config
  const name = asSchemeName(scheme.toLowerCase())
  const isKnownToTools = name === 'bearer' || openapi.type !== undefined
  return providerOf(
    'bearer',
    isKnownToTools ? config : { ...config, openapi: asApiKeyScheme(scheme, openapi) },
    {
      in: 'header',
      key: 'Authorization',
      parse: (text) => afterScheme(scheme, text),
      howToSend: `the header Authorization: ${scheme} <token>`,
      challenge: realm === undefined ? scheme : withRealm(scheme, realm),
      name,
      scheme: { type: 'http', scheme: name },
    },
  )
} as Bearer // Whether the value may be `undefined` follows from the config.

/**
 * Creates a provider of the `{ username, password }` of Basic authentication.
 * @example const login = basic({ realm: 'Admin' })
 */
export const basic = function basic(config: CredentialConfig & { realm?: string } = {}) {
  check('basic', config, { realm: REALM })
  const { realm = 'api' } = config
  return providerOf('basic', config, {
    in: 'header',
    key: 'Authorization',
    parse: userIn,
    howToSend: 'the header Authorization: Basic <base64 of username:password>',
    challenge: `${withRealm('Basic', realm)}, charset="UTF-8"`,
    name: 'basic',
    scheme: { type: 'http', scheme: 'basic' },
  })
} as Basic

const PLACES = { header: 'header', query: 'query key', cookie: 'cookie' } as const

/**
 * Creates a provider of a key that is sent in a header, the query or a cookie.
 * @example const session = apiKey({ cookie: 'session' })
 */
export const apiKey = function apiKey(
  config: CredentialConfig & Partial<Record<Credential['in'], string>>,
) {
  check('apiKey', config, {
    header: matching(TOKEN, 'the name of a header'),
    query: matching(/./, 'a key'),
    cookie: matching(TOKEN, 'the name of a cookie'),
  })
  const [where, second] = (['header', 'query', 'cookie'] as const).filter((one) => config[one])
  if (!where || second) {
    throw badParams(
      `apiKey: give it one of header, query and cookie, as in { header: 'X-API-Key' }`,
    )
  }
  const key = config[where]!
  return providerOf('apiKey', config, {
    in: where,
    key,
    parse: (text) => text,
    howToSend: `the ${PLACES[where]} ${key}`,
    // No scheme is registered for a key. FastAPI sends this one.
    challenge: 'APIKey',
    name: asSchemeName(key),
    scheme: { type: 'apiKey', in: where, name: key },
  })
} as ApiKey

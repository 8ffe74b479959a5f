/** What a client sends to authenticate, as `bearer`, `basic` or `apiKey` has declared it. */
export interface Credential {
  readonly in: 'header' | 'query' | 'cookie'
  readonly key: string
  readonly required: boolean
  /** Returns the credential in a string: `undefined` if it holds none, and `null` if that is malformed. */
  readonly parse: (text: string) => unknown
  /** Completes "Send …". */
  readonly form: string
  /** The value of `WWW-Authenticate`. */
  readonly challenge: string
  /** The name of its security scheme in OpenAPI. */
  readonly name: string
  readonly scheme: Readonly<Record<string, unknown>>
}

/** A key in its part, in a form that is the same for each spelling of a header. */
export function spotOf(where: string, key: string): string {
  return `${where} ${where === 'header' ? key.toLowerCase() : key}`
}

/** Whether a credential is sent under a key, whose value must then stay out of all messages. */
export function isSecret(credentials: readonly Credential[], where: string, key: string): boolean {
  return credentials.some((one) => spotOf(one.in, one.key) === spotOf(where, key))
}

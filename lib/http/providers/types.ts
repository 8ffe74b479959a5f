// The types of the providers that read the request.

import type { MadeProvider } from '../../inject/context.js'
import type { DeclaredValues, Handles, NoUnknownKeys, Simplified } from '../endpoint/types.js'
import type { Bytes } from '../reply.js'
import type { RequestConfig } from '../request/types.js'

type BytesOf<Config> = Config extends { bytes: true }
  ? {
      /** The body as it was sent. */
      bytes: Bytes
    }
  : unknown

export type FromRequest = <const Config extends RequestConfig = {}>(
  config?: Config & NoUnknownKeys<Config, keyof RequestConfig>,
) => MadeProvider<
  Simplified<DeclaredValues<Config> & BytesOf<Config> & Handles>,
  false,
  Simplified<DeclaredValues<Config>>
>

/** What the config of every credential may have. */
export interface CredentialConfig {
  /** With `false`, a missing credential is `undefined`. A malformed one still gets 401. */
  required?: boolean | undefined
  /** The name of its security scheme in OpenAPI. */
  name?: string | undefined
  /** Fields for that scheme. With another `type`, such as `'oauth2'`, they are all of it. */
  openapi?: Readonly<Record<string, unknown>> | undefined
}

interface Always {
  required?: true | undefined
}

interface BearerConfig extends CredentialConfig {
  /** The word before the token, which is matched in any case. The default is `Bearer`. */
  scheme?: string | undefined
  /** What the token is for. It is sent in `WWW-Authenticate`. */
  realm?: string | undefined
}

export interface Bearer {
  (config?: BearerConfig & Always): MadeProvider<string, false>
  (config: BearerConfig): MadeProvider<string | undefined, false>
}

/** What a client has sent for Basic authentication. */
export interface BasicUser {
  username: string
  password: string
}

interface BasicConfig extends CredentialConfig {
  /** What the password is for. A browser keeps one password for each realm. */
  realm?: string | undefined
}

export interface Basic {
  (config?: BasicConfig & Always): MadeProvider<BasicUser, false>
  (config: BasicConfig): MadeProvider<BasicUser | undefined, false>
}

type ApiKeyConfig = CredentialConfig &
  (
    | { header: string; query?: never; cookie?: never }
    | { query: string; header?: never; cookie?: never }
    | { cookie: string; header?: never; query?: never }
  )

export interface ApiKey {
  (config: ApiKeyConfig & Always): MadeProvider<string, false>
  (config: ApiKeyConfig): MadeProvider<string | undefined, false>
}

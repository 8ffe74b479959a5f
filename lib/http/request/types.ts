// What the reading of a request goes by, what it fills in, and what providers add to it.

import type { Dependency, Fake, Halt } from '../../inject/context.js'
import type { HttpError } from '../errors/http-error.js'
import type { RawRequest } from '../raw-request.js'
import type { Issue, PartIssues } from '../values/issue.js'
import type { Found } from '../values/pairs.js'
import type { Part, PartName } from '../values/part.js'
import type { BodyLimits, NearMisses } from '../values/types.js'
import type { Warn } from '../values/warn.js'
import type { Declared, RequestTypes, Values } from './declared.js'

/** What reading a request fills in. */
export interface Destination {
  /** The function's argument, which has `request` and `response` already. */
  readonly values: Values
  /** The value of each provider that reads the request, by its requirement. */
  inputs: Map<unknown, Input> | undefined
  /** Set for bad input, where steps have to run before the client is told of it. */
  halt: Halt | undefined
}

/** What all the readers of one endpoint go by. */
export interface Rules extends Pick<RequestTypes, 'body'> {
  readonly who: string
  /** Returns a `Warn` that names this request. */
  readonly warnerOn: (raw: RawRequest) => Warn
  readonly nearMisses: NearMisses
  readonly limits: BodyLimits | undefined
  /** The app's own status in the place of 400. */
  readonly badInput: number | undefined
  /** The parts that the endpoint itself declares. */
  readonly parts: readonly Declared[]
  /** The names that are declared, reserved or supplied by a step. */
  readonly taken: readonly string[]
}

/** Finds what was sent for the keys of a part. */
export type Finder = (part: Part, raw: RawRequest) => Found | Issue

/** The issues of each part that has any. */
export type Issues = readonly (readonly [where: PartName | 'body', issues: PartIssues])[]

/** What `fromRequest` reads. */
export interface RequestConfig extends Omit<RequestTypes, 'form' | 'body'> {
  /** Adds the key `bytes`: the body as it was sent, for checking a signature. */
  bytes?: boolean | undefined
}

/** What a client sends to authenticate, as `bearer`, `basic` or `apiKey` has declared it. */
export interface Credential {
  readonly in: 'header' | 'query' | 'cookie'
  readonly key: string
  readonly required: boolean
  /** Returns the credential in a string: `undefined` if it holds none, and `null` if that is malformed. */
  readonly parse: (text: string) => unknown
  /** Completes "Send …". */
  readonly howToSend: string
  /** The value of `WWW-Authenticate`. */
  readonly challenge: string
  /** The name of its security scheme in OpenAPI. */
  readonly name: string
  readonly scheme: Readonly<Record<string, unknown>>
}

/** What one provider requires. */
export interface Requirement {
  readonly config: RequestConfig
  readonly credential: Credential | undefined
  /** Plans for all such providers of an endpoint. A bundle without one thus lacks that code. */
  readonly planInputs: (dependencies: readonly Dependency[], rules: Rules) => InputPlan
}

/** How the providers of one endpoint get their values from a request. */
export interface InputPlan {
  /** The parts that they declare. */
  readonly parts: readonly Declared[]
  /** The value of `WWW-Authenticate` for any 401. */
  readonly challenge: string | undefined
  /** It throws a 401 for one that is missing or malformed. */
  readCredentials(raw: RawRequest, to: Destination): void
  /** Returns their issues after `earlier`, which are the endpoint's own. */
  readValues(
    raw: RawRequest,
    to: Destination,
    earlier: Issues | Promise<Issues>,
    bodyLimit: () => number,
  ): Issues | Promise<Issues>
  /** Narrows the finder of a part to the keys that nobody else has declared. */
  readonly narrow: (find: Finder, declared: Declared) => Finder
  /** The issues as a client may see them: each once, and none that may quote a credential. */
  shown(issues: Issues): Issues
  /** Says how far the steps run on bad input, unless none needs a credential. */
  haltFor(error: HttpError, to: Destination): Halt | undefined
  /** Takes the place of reading in a direct call. `injected` are the names that `inject` fills. */
  supplyDirect(to: Destination, given: Values, injected: readonly string[]): Promise<Fake[]>
}

/** A provider's value, or else what a direct call lacks, with any key by which to pass it. */
export type Input = { readonly value: unknown } | { readonly lacks: string; readonly key?: string }

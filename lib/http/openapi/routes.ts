// Checks a table of routes, and lists them in OpenAPI's terms.

import { DecorationError, isPlainObject } from '../../index.js'
import { badParams } from '../misuse.js'
import { declaredIn, type Declared } from '../request/declared.js'
import type { Credential, Requirement } from '../request/types.js'
import { CONTRACT, type Contract } from './contract.js'

/** What all the providers of an endpoint require of a client. */
interface Requirements {
  readonly parts: readonly Declared[]
  readonly credentials: readonly Credential[]
  /** Whether one takes the body as it was sent. */
  readonly bytes: boolean
}

/** One method on one path. */
export interface Route {
  /** Begins the message of an error. */
  readonly who: string
  /** In lower case. */
  readonly method: string
  /** The path, with `{names}`. */
  readonly template: string
  readonly names: readonly string[]
  /** The name that stands for a wildcard, and the key by which the router passes it. */
  readonly wildcard?: { readonly name: string; readonly key: string } | undefined
  readonly contract: Contract
  readonly requirements: Requirements
}

const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'OPTIONS', 'HEAD', 'PATCH', 'TRACE']
const COLON_NAME = /(?<=[/.-]):([\p{L}_$][\p{L}\d_$]*)/gu
const BRACED_NAME = /\{([\p{L}\d_$.-]+)\}/gu
/**
 * The rest of a path, as the routers write it: `*`, `*rest`, `{*rest}`, `**:rest`, `:rest*`,
 * `:rest{.+}`, `:rest(.*)`, `{rest*}` and `[...rest]`.
 */
const WILDCARD =
  /(?:\/\*\*?:?(\w*)|(?:\/\{|\{\/)\*(\w+)\}|\/:(\w+)(?:[*+]|\{\.[*+]\}|\(\.[*+]\))|\/\{(\w+)\*\}|\/\[\.{3}(\w+)\])(?=\/|$)/
const NAMELESS = 'wildcard'

/** Every route of a table. */
export function routesIn(table: unknown): Route[] {
  if (!isPlainObject(table))
    throw badParams('openapi: the routes must be a plain object of paths', { got: table })
  const routes = Object.entries(table).flatMap(([path, handlers]) => routesOn(path, handlers))

  const templates = new Map<string, string>()
  const seen = new Set<string>()
  for (const { who, method, template } of routes) {
    const shape = template.replace(BRACED_NAME, '{}')
    const earlier = templates.get(shape) ?? template
    if (earlier !== template || seen.has(method + shape))
      throw badParams(`${who}: it is the same path as ${earlier}; list each path once`)
    templates.set(shape, template)
    seen.add(method + shape)
  }
  return routes
}

function routesOn(path: string, handlers: unknown): Route[] {
  const wild = WILDCARD.exec(path)
  const wildName = wild?.slice(1).find(Boolean) ?? NAMELESS
  const template = path.replace(WILDCARD, () => `/{${wildName}}`).replace(COLON_NAME, '{$1}')
  if (!path.startsWith('/') || /[?*(){}[\]]/.test(template.replace(BRACED_NAME, ''))) {
    throw badParams(
      `openapi: ${path}: a path must begin with / and have plain :names or {names}, and at most one wildcard; OpenAPI has no patterns or optional parts`,
    )
  }
  if (!isPlainObject(handlers))
    throw badParams(`openapi: ${path} must have its methods, as in { GET: handler }`, {
      got: handlers,
    })
  const names = [...template.matchAll(BRACED_NAME)].map(([, name]) => name!)

  return Object.entries(handlers).map(([method, handler]) => {
    const who = `openapi: ${method} ${path}`
    if (!METHODS.includes(method)) throw badParams(`${who}: the methods are ${METHODS.join(', ')}`)
    const contract: Contract | undefined = handler?.[CONTRACT]
    if (!contract) {
      throw new DecorationError(
        'BAD_TARGET',
        `${who}: the handler is neither an endpoint nor under acceptsGET; put any other wrapper in a pipeline with it`,
      )
    }
    const requirements = sumOf(contract.requirements?.() ?? [])
    const asked = requirements.parts.flatMap((one) => (one.in === 'path' ? one.part.keys : []))
    const declared = [...new Set([...(contract.parts.path?.keys ?? names), ...asked])]
    // Each router has its own key for a wildcard with no name, and some have none.
    const key = wildName === NAMELESS ? (declared.find(isNamelessKey) ?? wildName) : wildName
    const isUnread = (name: string): boolean => name === wildName && !declared.includes(key)
    const keys = wild
      ? names.filter((name) => !isUnread(name)).map((name) => (name === wildName ? key : name))
      : names
    checkNames(who, keys, declared)
    const wildcard = wild ? { name: wildName, key } : undefined
    return { who, method: method.toLowerCase(), template, names, wildcard, contract, requirements }
  })
}

function sumOf(all: readonly Requirement[]): Requirements {
  return {
    parts: all.flatMap(({ credential, config }) =>
      credential ? [] : declaredIn('fromRequest', config),
    ),
    credentials: all.flatMap(({ credential }) => credential ?? []),
    bytes: all.some(({ config }) => config.bytes),
  }
}

function isNamelessKey(key: string): boolean {
  return key === '*' || key === '0' || key === '_'
}

function checkNames(who: string, inPath: readonly string[], declared: readonly string[]): void {
  if (inPath.length === declared.length && declared.every((name) => inPath.includes(name))) return
  const listed = (names: readonly string[]): string => names.join(', ') || 'none'
  throw badParams(
    `${who}: the path has the names ${listed(inPath)}, but the endpoint's path has ${listed(declared)}; make them the same`,
  )
}

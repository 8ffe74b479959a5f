// Singletons: each is built when it is first needed, and is kept until it is closed.

import { detach } from '../follow/ending.js'
import { HookCall } from '../runner/call.js'
import { isGenerator } from '../shapes.js'
import { isThenable } from '../values.js'
import { borrowStorage, inScope, NO_ENVIRONMENT, NO_SCOPE, storageClass } from './async-scope.js'
import {
  addInput,
  addOverride,
  assertNoError,
  callFactory,
  createBuild,
  effective,
  isReusable,
} from './build.js'
import { close, closeBroken, closeWithOverride, forget, release } from './close.js'
import { withResolvers } from './promises.js'
import { misuse } from './layer.js'
import type {
  AsyncScope,
  Build,
  Dependency,
  Environment,
  InjectCall,
  Override,
  Resolved,
  Singleton,
} from './model.js'
import { open } from './open.js'
import { registry } from './registry.js'
import { keepOpen } from './teardown.js'

/** Who asks for a singleton. */
export interface Client {
  readonly call: InjectCall
  readonly overrides: readonly Override[]
  /** The singleton whose factory or teardown asks. */
  readonly by: Singleton | undefined
}

/** Remembers an async context that belongs to no call, for the factories of singletons to run in. */
export function rememberContext(): void {
  registry.outsideAllCalls ??= storageClass()?.snapshot?.()
}

/** The usual case: a value that is there, for a call that has no overrides and is not counted. */
export function readySingleton({ definition }: Dependency): Resolved | undefined {
  const { singletons } = definition
  if (singletons?.changes !== registry.changes) return undefined
  return singletons.current!.isCounted ? undefined : singletons.current!.resolved
}

/** Calls `use` with a singleton once that is built. `close()` waits at least until then. */
export function acquire<Result>(
  dependency: Dependency,
  client: Client,
  use: (singleton: Singleton) => Result,
): Result | Promise<Result> {
  const { by } = client
  const environment = environmentWith(client.overrides)
  const found = find(dependency, environment, client)
  if (found) found.holders++
  const singleton = found ?? start(dependency, environment, client)

  function finish(outcome: () => Result): Result | Promise<Result> {
    by?.waitsFor.delete(singleton)
    try {
      // Only now is it known which overrides another call's factory has used.
      const suits = !found || isReusable(singleton.build, environment)
      return suits ? outcome() : acquire(dependency, client, use)
    } finally {
      release(singleton)
    }
  }

  if (singleton.resolved) return finish(() => use(singleton))
  if (by && !by.resolved) by.waitsFor.add(singleton)
  return singleton.ready.promise.then(
    () => finish(() => use(singleton)),
    (error: unknown) =>
      finish(() => {
        throw error
      }),
  )
}

function environmentWith(overrides: readonly Override[]): Environment {
  if (overrides.length === 0) return NO_ENVIRONMENT
  return { ...NO_ENVIRONMENT, overrides, withFakes: overrides }
}

/** The singleton that a client may use. It throws where the client would wait for itself. */
function find(
  { name, definition }: Dependency,
  environment: Environment,
  { call, by }: Client,
): Singleton | undefined {
  const singletons = (definition.singletons ??= { all: new Set() })
  const starters = new Set(by && [by])
  for (const { startedBy } of starters) if (startedBy) starters.add(startedBy)
  const isInTeardown = [...starters].some(({ state }) => state === 'teardown')

  const found = [...singletons.all].find(
    ({ state, build }) =>
      (state === 'open' || (state === 'closing' && isInTeardown)) && isReusable(build, environment),
  )
  const isEndless = found
    ? by && !by.resolved && leadsTo(found, by)
    : isInTeardown && [...starters].some(({ build }) => build.definition === definition)
  if (isEndless) {
    throw misuse(
      call,
      call.layer.data.dependency.name,
      `waits for the app provider "${name}", whose own factory or teardown has made this call; there, call a function that takes the value as an argument`,
    )
  }
  if (found?.state === 'open' && environment === NO_ENVIRONMENT && found.resolved)
    Object.assign(singletons, { current: found, changes: registry.changes })
  return found
}

function leadsTo(from: Singleton, to: Singleton): boolean {
  const awaited = new Set([from])
  for (const { waitsFor } of awaited) for (const other of waitsFor) awaited.add(other)
  return awaited.has(to)
}

/** Starts a factory, apart from the call that happens to need it first, which holds the value. */
function start(dependency: Dependency, environment: Environment, { call, by }: Client): Singleton {
  const own = new HookCall(call.layer, undefined!, call.self, call.args)
  return outsideAllCalls(buildSingleton.bind(undefined, dependency, environment, own, by))
}

function outsideAllCalls(job: () => Singleton): Singleton {
  let hasStarted = false
  try {
    return registry.outsideAllCalls?.(() => ((hasStarted = true), job())) ?? job()
  } catch (error) {
    // Cloudflare Workers rejects a context that was remembered during another request.
    if (hasStarted || !registry.outsideAllCalls) throw error
    return job()
  }
}

function buildSingleton(
  { name, definition }: Dependency,
  environment: Environment,
  call: InjectCall,
  startedBy: Singleton | undefined,
): Singleton {
  const build = createBuild(definition, environment, [])
  const singleton: Singleton = {
    build,
    dependencies: new Set(),
    dependents: new Set(),
    waitsFor: new Set(),
    startedBy,
    state: 'open',
    isCounted: definition.drain,
    holders: 1,
    streams: 0,
    idle: undefined,
    resolved: undefined,
    ready: withResolvers(),
    tearDown: undefined,
    closed: undefined,
  }
  definition.singletons!.all.add(singleton)
  build.close = () => closeWithOverride(singleton)
  if (definition.owner) addOverride(build, definition.owner)
  if (startedBy && !startedBy.resolved) startedBy.waitsFor.add(singleton)
  const scope: AsyncScope = { ...NO_SCOPE, environment, builds: [build], singleton }
  const returnStorage = borrowStorage()
  const from: Resolved[] = []
  let isLater = false
  let ended: Promise<unknown>

  /** Resolves the dependencies in order, and then runs the factory. */
  function run(): unknown {
    for (const next of definition.dependencies.slice(from.length)) {
      const { overrides } = environment
      const client = { call, overrides, by: singleton }
      const pending = acquire(effective(next, overrides, build), client, take)
      if (isThenable(pending)) return pending.then(run)
    }
    const given = callFactory(definition, from, call)
    if (isGenerator(given)) return keepOpen(call, name, given, keep)
    return open(call, name, given, keep, (value) => {
      // A scoped provider waits for this as it would for the rest of a call.
      const released = withResolvers<void>()
      keep(value, () => (released.resolve(), ended))
      return released.promise
    })
  }

  function take(dependency: Singleton): void {
    dependOn(singleton, dependency)
    from.push(dependency.resolved!)
    addInput(build, dependency.resolved!)
  }

  function keep(value: unknown, tearDown?: () => unknown): void {
    if (call.answered) throw misuse(call, name, 'serves every call, and so cannot answer one')
    assertNoError(definition, value)
    const waited = isLater || from.some((one) => one.waited)
    singleton.resolved = { provider: definition.provider, value, earlier: undefined, waited, build }
    singleton.tearDown = tearDown
    for (const used of singletonsIn(build)) dependOn(singleton, used)
    endSetup()
    const used = environment.overrides.filter((override) => build.overrides.has(override))
    scope.environment = build.environment = environment = environmentWith(used)
    // A late call of an override that has ended has the value to itself.
    if ([...build.overrides].some(({ hasEnded }) => hasEnded)) detach(close(singleton))
    singleton.ready.resolve()
  }

  /** From here on, nothing of the first caller is kept. */
  function endSetup(): void {
    build.phase = 'ended'
    Object.assign(call, { self: undefined, args: [] })
    if (singleton.state === 'open') singleton.startedBy = undefined
    returnStorage()
  }

  /** A failure is not kept, so the next call builds the value anew. */
  function fail(error: unknown): void {
    if (singleton.resolved) return closeBroken(singleton)
    endSetup()
    forget(singleton)
    singleton.ready.reject(error)
  }

  try {
    ended = Promise.resolve(inScope(scope, run))
  } catch (error) {
    fail(error)
    release(singleton)
    throw error
  }
  isLater = true
  ended.catch(fail)
  return singleton
}

function dependOn(singleton: Singleton, dependency: Singleton): void {
  singleton.dependencies.add(dependency)
  dependency.dependents.add(singleton)
  singleton.isCounted ||= dependency.isCounted
  if (dependency.state !== 'open') singleton.state = 'closing'
}

/** The singletons that a factory has used, through the functions that it called too. */
function singletonsIn({ from }: Build): Singleton[] {
  return [...from].flatMap((input) => {
    const all = [...(input.definition.singletons?.all ?? [])]
    return all.filter(({ build }) => build === input)
  })
}

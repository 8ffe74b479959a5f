// App values: each is made at its first need, and is kept until it is closed.

import { withoutWaiting } from '../follow/ending.js'
import { suppressing } from '../follow/suppressed.js'
import { HookCall } from '../runner/call.js'
import { open } from './forms.js'
import type { Life, Made, Settleable } from './kept.js'
import { misuse, type InjectCall } from './layer.js'
import { newStorage, outsideAllCalls } from './outermost.js'
import { inForce, known, refuseError, startMaking, type Need, type Recipe } from './recipe.js'

/** The app value for a need, or a promise of it. */
export function appValue(need: Need, call: InjectCall): Made | Promise<Made> {
  const life = lifeFor(need, call)
  if (life.made) return life.made
  if (!waitsForItself(life)) return life.ready.promise
  throw misuse(
    call,
    need.name,
    'waits for the app provider that has made this call; there, call a function that takes the value as an argument',
  )
}

/** Whether the present call comes from a provider that a life is still waiting for. */
function waitsForItself(life: Life): boolean {
  const awaited = new Set([life])
  for (const { needs } of awaited) for (const need of needs) if (!need.made) awaited.add(need)
  return [...awaited].some(({ inside }) => inside?.getStore())
}

/** Before Node 24, a storage that is on slows every promise of the process. */
function switchOff({ inside }: Life): void {
  try {
    inside?.disable()
  } catch {
    // Cloudflare Workers refuses to, and has no such cost.
  }
}

function lifeFor({ name, recipe }: Need, call: InjectCall): Life {
  const lives = (recipe.lives ??= { all: new Set() })
  if (lives.changes === known.changes) return lives.current!

  const { changes } = known
  const needs = recipe.needs.map((need) => lifeFor(inForce(need), call))
  const suits = (life: Life): boolean =>
    !life.closing && life.needs.every((need, at) => need === needs[at])
  lives.current = [...lives.all].find(suits) ?? begin({ name, recipe }, needs, call)
  lives.changes = changes
  return lives.current
}

function begin({ name, recipe }: Need, needs: readonly Life[], first: InjectCall): Life {
  const call = new HookCall(first.layer, undefined!, first.self, first.args)
  const life: Life = {
    owner: recipe.lives!,
    needs,
    dependents: new Set(),
    inside: newStorage(),
    made: undefined,
    ready: settleable(),
    released: settleable(),
  }
  life.owner.all.add(life)
  for (const need of needs) need.dependents.add(life)
  const stopWatching = (): void => switchOff(life)
  life.ready.promise.then(stopWatching, stopWatching)
  let isLater = false

  function hold(value: unknown): Promise<void> {
    if (call.answered) throw misuse(call, name, 'serves every call, and so cannot answer one')
    refuseError(recipe, value)
    const waited = isLater || needs.some(({ made }) => made!.waited)
    life.made = { provider: recipe.provider, value, earlier: undefined, waited }
    life.ready.resolve(life.made)
    return life.released.promise
  }

  function start(): unknown {
    const from = needs.map(({ made }) => made!)
    const make = (): unknown => open(call, name, startMaking(recipe, from, call), hold)
    return outsideAllCalls(() => (life.inside ? life.inside.run(true, make) : make()))
  }

  /** A failure is not kept, so the next need makes the value anew. */
  function fail(error: unknown): void {
    life.ready.reject(error)
    if (!life.made) forget(life)
    else if (!life.closing) withoutWaiting(close(life))
  }

  try {
    life.ended = needs.every(({ made }) => made)
      ? Promise.resolve(start())
      : Promise.all(needs.map(({ ready }) => ready.promise)).then(start)
  } catch (error) {
    fail(error)
    throw error
  }
  isLater = true
  life.ended.catch(fail)
  return life
}

function forget(life: Life): void {
  life.owner.all.delete(life)
  for (const need of life.needs) need.dependents.delete(life)
  known.changes++
}

/** Tears down a provider's values, and those of its stand-ins. */
export async function closeValuesOf(recipe: Recipe): Promise<void> {
  const own = [...(recipe.lives?.all ?? [])].map(close)
  const standing = (recipe.standIns ?? []).map((standIn) => closeValuesOf(standIn.recipe))
  await allSettled([...own, ...standing])
}

/** From now on no call gets the value, nor one that was made from it. Those are torn down first. */
function close(life: Life): Promise<void> {
  if (life.closing) return life.closing
  known.changes++
  const dependents = allSettled([...life.dependents].map(close))

  async function tearDown(): Promise<void> {
    life.released.resolve()
    try {
      await life.ended
    } catch (error) {
      // A failure to make the value has gone to the calls that needed it.
      if (life.made) throw error
    } finally {
      forget(life)
    }
  }
  return (life.closing = allSettled([dependents, dependents.then(tearDown, tearDown)]))
}

/** Waits for all, and then throws the last failure, which leads to the others. */
async function allSettled(jobs: readonly Promise<void>[]): Promise<void> {
  const failures = (await Promise.allSettled(jobs)).filter((job) => job.status === 'rejected')
  const errors = failures.map(({ reason }): unknown => reason)
  if (errors.length > 0) throw errors.reduce((earlier, later) => suppressing(later, earlier))
}

/** `Promise.withResolvers`, which Node 20 lacks, for a promise that nobody need wait for. */
function settleable<Value>(): Settleable<Value> {
  let settlers!: Omit<Settleable<Value>, 'promise'>
  const promise = new Promise<Value>((resolve, reject) => (settlers = { resolve, reject }))
  promise.catch(() => {})
  return { promise, ...settlers }
}

// Random graphs under overrides and `close()`. Each value records what it was built from, so the
// function that gets it can tell whether it belongs to the overrides around its own call.

import { expect } from 'chai'
import fc from 'fast-check'
import { DecorationError } from 'predecorate'
import { inject, override, provider } from 'predecorate/inject'
import { shared } from '../support/eager.js'
import { itHolds } from '../support/property.js'
import { FORMS, tick } from './factory-forms.js'

const anyForm = fc.constantFrom(...Object.keys(FORMS))
const anyNode = fc.record({
  form: anyForm,
  lifetime: fc.constantFrom('call', 'outermost', 'app', 'app'),
  drain: fc.boolean(),
  dependencies: fc.array(fc.nat(), { maxLength: 2 }),
  // The factory gets these by calling an injected function.
  reaches: fc.array(fc.nat(), { maxLength: 2 }),
})

function anyActions(depth) {
  const inside = depth === 0 ? fc.constant([]) : anyActions(depth - 1)
  const common = { at: fc.nat(), delay: fc.nat(3), inside, together: fc.boolean() }
  const kind = fc.constantFrom('call', 'call', 'call', 'call', 'override', 'override')
  return fc.array(fc.record({ kind, form: anyForm, ...common }), { minLength: 1, maxLength: 3 })
}

const anyOverride = fc.record({ at: fc.nat(), form: anyForm })
/** Overrides for the process hold for a whole round. Its upsets come in the middle of its calls. */
const anyRound = fc.record({
  overrides: fc.array(anyOverride, { maxLength: 2 }),
  actions: anyActions(2),
  upsets: fc.array(
    fc.record({
      kind: fc.constantFrom('close', 'close', 'override'),
      at: fc.nat(),
      form: anyForm,
      delay: fc.nat(8),
    }),
    { maxLength: 2 },
  ),
})

async function ticks(count) {
  while (count-- > 0) await tick()
}

const inputsOf = (value) => [value, ...[...value.dependencies, ...value.reached].flatMap(inputsOf)]
const heldBy = (value) => [value, ...value.dependencies.flatMap(heldBy)]
const isOpen = ({ hasTeardown, closings }) => hasTeardown && closings === 0

class World {
  values = []
  broken = new Set()
  nodes = []
  /** The providers that have been overridden or closed so far. */
  disturbed = new Set()
  /** The upsets of this round. */
  upsets = []

  constructor(nodes) {
    for (const node of nodes) this.#add(node)
  }

  demand(holds, rule) {
    if (!holds) this.broken.add(rule)
  }

  nodeAt(pick) {
    return this.nodes[pick % this.nodes.length]
  }

  #add({ form, lifetime, drain, ...picks }) {
    const earlier = (all) => (this.nodes.length > 0 ? all.map((pick) => this.nodeAt(pick)) : [])
    const dependencies = earlier(picks.dependencies).filter(
      (other) => lifetime !== 'app' || other.lifetime === 'app',
    )
    const reaches = form.startsWith('async') || form === 'promise' ? earlier(picks.reaches) : []
    const node = {
      lifetime,
      drain: drain && lifetime === 'app',
      inputs: [...dependencies, ...reaches],
    }

    const build = (given, reached) =>
      FORMS[form]((hasTeardown) =>
        this.#open({ node, dependencies: Object.values(given), reached, hasTeardown }),
      )
    async function reach() {
      const reached = []
      for (const other of reaches) reached.push(await other.use((value) => value))
      return reached
    }
    const factories = {
      promise: async (given) => build(given, await reach()),
      async *asyncGenerator(given) {
        yield* build(given, await reach())
      },
    }
    node.provider = provider(
      Object.fromEntries(dependencies.map((other, key) => [`d${key}`, other.provider])),
      factories[form] ?? ((given) => build(given, [])),
      node.drain ? { lifetime, drain } : { lifetime },
    )
    node.use = inject({ value: node.provider })(async (fn, { value }) => fn(value))
    this.nodes.push(node)
  }

  #open(parts) {
    const value = { dependencies: [], reached: [], closings: 0, ...parts }
    this.values.push(value)
    const close = () => {
      value.closings++
      if (value.node.lifetime === 'app' || this.upsets.length === 0)
        this.demand(
          this.#isUsable(value.dependencies),
          'a value is torn down before its dependencies',
        )
    }
    return { value, close }
  }

  #isUsable(values) {
    return values.flatMap(heldBy).every(({ closings }) => closings === 0)
  }

  /** A new replacement for a node's provider. Its values name it as their `fake`. */
  replacementFor(node, form) {
    this.disturbed.add(node)
    const fake = () => FORMS[form]((hasTeardown) => this.#open({ node, fake, hasTeardown }))
    return fake
  }

  isUndisturbed(node) {
    return !this.disturbed.has(node) && node.inputs.every((input) => this.isUndisturbed(input))
  }

  /** Whether a value and all its inputs come from the providers that are in effect at a place. */
  belongs(value, place) {
    const { node, fake, dependencies, reached } = value
    const isUpset =
      !place.scoped.has(node) && this.upsets.some((upset) => fake && upset.fake === fake)
    return (
      (isUpset || fake === (place.scoped.get(node) ?? place.global.get(node))) &&
      [...dependencies, ...reached].every((input) => this.belongs(input, place))
    )
  }

  async run(actions, together, place) {
    const take = async (action) => {
      await ticks(action.delay)
      await this[action.kind](this.nodeAt(action.at), action, place)
    }
    if (together) await Promise.all(actions.map(take))
    else for (const action of actions) await take(action)
  }

  async call(node, { inside, together }, place) {
    const isCalm = this.upsets.length === 0
    const fn = async (value) => {
      this.demand(this.belongs(value, place), 'a value is built from the overrides around its call')
      if (isCalm || (node.lifetime === 'app' && !place.around.has(node)))
        this.demand(this.#isUsable([value]), 'a function gets a value that is open')
      if (node.lifetime === 'outermost' && this.isUndisturbed(node))
        this.demand((place.around.get(node) ?? value) === value, 'an outermost value is shared')
      await tick()
      await this.run(inside, together, { ...place, around: new Map(place.around).set(node, value) })
      if (isCalm || (node.drain && !value.fake))
        this.demand(this.#isUsable([value]), 'a value stays open while a call holds it')
    }
    await node.use(fn).catch((error) => {
      // A call that waits for a value while it is closed may be rejected.
      if (isCalm || !(error instanceof DecorationError)) throw error
    })
  }

  async override(node, { form, inside, together }, place) {
    const fake = this.replacementFor(node, form)
    const scoped = new Map(place.scoped).set(node, fake)
    const result = await override(node.provider, fake, async () => {
      await this.run(inside, together, { ...place, scoped })
      return fake
    })
    this.demand(result === fake, "an override returns its function's result")
    this.demand(this.#hasTornDown(fake), 'an override tears down its values before it returns')
  }

  #hasTornDown(fake) {
    const isBuiltFromIt = (value) => inputsOf(value).some((input) => input.fake === fake)
    return !this.values.filter(isOpen).some(isBuiltFromIt)
  }

  async #upset(upset) {
    const node = this.nodeAt(upset.at)
    this.disturbed.add(node)
    await ticks(upset.delay)
    if (upset.kind === 'close') return node.provider.close?.()
    upset.fake = this.replacementFor(node, upset.form)
    const undo = override(node.provider, upset.fake)
    await ticks(3)
    await undo()
  }

  async play({ overrides, actions, upsets }) {
    const place = { global: new Map(), scoped: new Map(), around: new Map() }
    const undos = overrides.map(({ at, form }) => {
      const node = this.nodeAt(at)
      const fake = this.replacementFor(node, form)
      place.global.set(node, fake)
      return [fake, override(node.provider, fake)]
    })
    this.upsets = upsets.map((upset) => ({ ...upset }))
    await Promise.all([
      ...this.upsets.map((upset) => this.#upset(upset)),
      this.run(actions, true, place),
    ])
    this.upsets = []
    for (const [fake, undo] of undos.reverse()) {
      await undo()
      this.demand(this.#hasTornDown(fake), 'an undo tears down the values of its override')
    }
  }

  async shutDown() {
    await Promise.all(this.nodes.flatMap((node) => node.provider.close?.() ?? []))
    for (const { hasTeardown = false, closings } of this.values)
      this.demand(closings === Number(hasTeardown), 'each value is torn down once')
    for (const node of this.nodes.filter(
      (one) => one.lifetime === 'app' && this.isUndisturbed(one),
    )) {
      const built = this.values.filter((value) => value.node === node)
      this.demand(built.length <= 1, 'a singleton that nothing disturbs is built once')
    }
  }
}

/** Rejects if the work is not done long after the slowest graph would be. */
async function unlessItHangs(work) {
  let isDone = false
  const done = work.finally(() => (isDone = true))
  done.catch(() => {})
  const isWaiting = () => !isDone
  for (let turns = 0; isWaiting(); turns++, await tick())
    if (turns > 20_000) throw new Error('The calls hang')
  return done
}

const property = fc.asyncProperty(
  fc.array(anyNode, { minLength: 1, maxLength: 5 }),
  fc.array(anyRound, { minLength: 1, maxLength: 3 }),
  async (nodes, rounds) => {
    const world = new World(nodes)
    for (const round of rounds) await unlessItHangs(world.play(round))
    await unlessItHangs(world.shutDown())
    expect([...world.broken]).to.eql([])
  },
)

describe('in a random graph, a shared value is reused only where its inputs are the same', () => {
  itHolds('when cold', property, 600)

  describe('with each function compiled after its first call', () => {
    const { coldCalls } = shared
    before(() => (shared.coldCalls = 1))
    after(() => (shared.coldCalls = coldCalls))
    itHolds('when hot', property, 200)
  })
})

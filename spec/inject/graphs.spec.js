import { expect } from 'chai'
import fc from 'fast-check'
import { pipeline, predecoration } from 'predecorate'
import { inject, provider, scoped } from 'predecorate/inject'
import { itHolds } from '../support/property.js'

const tick = () => new Promise((resolve) => setImmediate(resolve))

/** Each form gives what `open` makes, and calls `close` if it has a teardown. */
const FORMS = {
  value: (open) => open().value,
  promise: async (open) => (await tick(), open().value),
  *generator(open) {
    const { value, close } = open(true)
    try {
      yield value
    } finally {
      close()
    }
  },
  async *asyncGenerator(open) {
    await tick()
    const { value, close } = open(true)
    try {
      yield value
    } finally {
      await tick()
      close()
    }
  },
  scoped: (open) =>
    scoped(async (use) => {
      const { value, close } = open(true)
      await tick()
      await new Promise((resolve) => resolve(use(value))).finally(close)
    }),
}

const anyNode = (forms, lifetimes) =>
  fc.record({
    form: fc.constantFrom(...forms),
    lifetime: fc.constantFrom(...lifetimes),
    needs: fc.array(fc.nat(), { maxLength: 3 }),
  })
const anyNodes = fc.oneof(
  fc.array(anyNode(Object.keys(FORMS), ['plain', 'call', 'outermost', 'app']), {
    minLength: 1,
    maxLength: 8,
  }),
  // These are the graphs that have a generated form.
  fc.array(anyNode(['value', 'value', 'generator'], ['plain', 'call', 'call']), {
    minLength: 1,
    maxLength: 8,
  }),
)
const anyNames = fc.array(fc.nat(), { minLength: 1, maxLength: 3 })
const anyCall = fc.record({
  failing: fc.option(fc.nat(9), { freq: 2 }),
  when: fc.constantFrom('open', 'close'),
})

class Failure extends Error {}

/** The providers of a graph, which note each value that they make, and each rule that is broken. */
function worldOf(nodes) {
  const world = { values: [], broken: [], providers: [] }
  const demand = (holds, rule) => holds || world.broken.push(rule)

  for (const [at, { form, lifetime, needs: picks }] of nodes.entries()) {
    const suits = (other) => lifetime !== 'app' || nodes[other].lifetime === 'app'
    const needed =
      at === 0 || lifetime === 'plain' ? [] : picks.map((pick) => pick % at).filter(suits)

    function open(given, { plan, depth }, hasTeardown) {
      const fails = (when) => plan.failing === at && plan.when === when
      const needs = Object.values(given)
      demand(needs.map((need) => need.at).join() === needed.join(), `${at} gets its needs`)
      demand(
        needs.every((need) => !need.isClosed),
        `${at} is made while its needs are open`,
      )
      if (fails('open')) throw new Failure()

      const owner = { app: 'app', outermost: plan }[lifetime] ?? `${plan.id} ${depth}`
      const value = { at, owner, lifetime, needs, hasTeardown, closings: 0, isClosed: false }
      world.values.push(value)
      function close() {
        value.closings++
        value.isClosed = true
        demand(
          needs.every((need) => !need.isClosed),
          `${at} is torn down before its needs`,
        )
        if (fails('close') && lifetime !== 'app') throw new Failure()
      }
      return { value, close }
    }
    const make = (given, call) => FORMS[form]((closes) => open(given, call.args[0], closes))
    const needs = Object.fromEntries(
      needed.map((other, key) => [`n${key}`, world.providers[other]]),
    )
    world.providers.push(
      lifetime === 'plain' ? (call) => make({}, call) : provider(needs, make, { lifetime }),
    )
  }
  return world
}

function holdsWhen(warmUp) {
  const calls = fc.array(anyCall, { minLength: 1, maxLength: 4 })
  const kinds = fc.constantFrom('function', 'generator', 'untilDone')
  return fc.asyncProperty(
    anyNodes,
    anyNames,
    anyNames,
    kinds,
    calls,
    async (nodes, outerNames, innerNames, kind, plans) => {
      const world = worldOf(nodes)
      const { providers, values, broken } = world
      const stackOf = (picks, config) => {
        const names = [...new Set(picks.map((pick) => pick % nodes.length))]
        const steps = names.map((at) => inject({ [`p${at}`]: providers[at] }, config))
        return pipeline(...steps.flatMap((step) => [step, predecoration(() => {})]))
      }
      function use(options) {
        const all = new Set(Object.values(options))
        for (const value of all) for (const need of value.needs) all.add(need)
        if ([...all].some((value) => value.isClosed)) broken.push('the function gets open values')
      }

      const inner = stackOf(innerNames)((place, options) => use(options))
      async function* steps({ plan }, options) {
        use(options)
        yield await inner({ plan, depth: 1 })
        if (plan.failing === 8) throw new Failure()
        use(options)
      }
      const drain = async (generator) => {
        for await (const _ of await generator);
      }
      const outer = {
        function: () => stackOf(outerNames)((place, options) => drain(steps(place, options))),
        generator: () => stackOf(outerNames)(steps),
        untilDone: () =>
          stackOf(outerNames, { untilDone: true })((place, options) => steps(place, options)),
      }[kind]()
      async function run(plan) {
        const result = await outer({ plan, depth: 0 })
        if (result) await drain(result)
      }

      const warming = warmUp(nodes)
      for (let id = -warming; id < 0; id++) await run({ id })
      const outcomes = await Promise.allSettled(plans.map((plan, id) => run({ ...plan, id })))
      const isOpen = ({ hasTeardown, isClosed }) => hasTeardown && !isClosed
      expect(values.filter(isOpen).filter(({ owner }) => owner !== 'app')).to.eql([])
      await Promise.all(providers.flatMap((one) => one.close?.() ?? []))

      expect(broken).to.eql([])
      expect(
        values.filter(({ hasTeardown, closings }) => closings !== Number(hasTeardown ?? 0)),
      ).to.eql([])
      const once = new Set(values.map(({ at, owner }) => `${at} ${owner.id ?? owner}`))
      expect(once.size).to.equal(values.length)
      for (const { reason = new Failure() } of outcomes) expect(reason).to.be.instanceOf(Failure)
      if (plans.every(({ failing }) => failing === null))
        expect(outcomes.filter(({ status }) => status === 'rejected')).to.eql([])
    },
  )
}

describe('in a random graph, each value is made once, after its needs, and torn down before them', () => {
  itHolds(
    'when cold',
    holdsWhen(() => 0),
    600,
  )
  const neverWaits = ({ form }) => form === 'value' || form === 'generator'
  itHolds(
    'when hot',
    holdsWhen((nodes) => (nodes.every(neverWaits) ? 1001 : 3)),
    60,
  )
})

import { expect } from 'chai'
import fc from 'fast-check'
import { pipeline, predecoration } from 'predecorate'
import { inject, provider } from 'predecorate/inject'
import { itHolds } from '../support/property.js'
import { FORMS } from './factory-forms.js'

const anyNode = (forms, lifetimes) =>
  fc.record({
    form: fc.constantFrom(...forms),
    lifetime: fc.constantFrom(...lifetimes),
    dependencies: fc.array(fc.nat(), { maxLength: 3 }),
  })
const anyNodes = fc.oneof(
  fc.array(anyNode(Object.keys(FORMS), ['plain', 'call', 'outermost', 'app']), {
    minLength: 1,
    maxLength: 8,
  }),
  // Sync graphs, which can be called often enough to be hot.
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

/** The providers of a graph, which record each value that they build and each rule that is broken. */
function worldOf(nodes) {
  const world = { values: [], broken: [], providers: [] }
  const demand = (holds, rule) => holds || world.broken.push(rule)

  for (const [at, { form, lifetime, dependencies: picks }] of nodes.entries()) {
    const suits = (other) => lifetime !== 'app' || nodes[other].lifetime === 'app'
    const indexes =
      at === 0 || lifetime === 'plain' ? [] : picks.map((pick) => pick % at).filter(suits)

    function open(given, { plan, depth }, hasTeardown) {
      const fails = (when) => plan.failing === at && plan.when === when
      const dependencies = Object.values(given)
      demand(
        dependencies.map((dependency) => dependency.at).join() === indexes.join(),
        `${at} gets its dependencies`,
      )
      demand(
        dependencies.every((dependency) => !dependency.isClosed),
        `${at} is built while its dependencies are open`,
      )
      if (fails('open')) throw new Failure()

      const owner = { app: 'app', outermost: plan }[lifetime] ?? `${plan.id} ${depth}`
      const value = { at, owner, lifetime, dependencies, hasTeardown, closings: 0, isClosed: false }
      world.values.push(value)
      function close() {
        value.closings++
        value.isClosed = true
        demand(
          dependencies.every((dependency) => !dependency.isClosed),
          `${at} is torn down before its dependencies`,
        )
        if (fails('close') && lifetime !== 'app') throw new Failure()
      }
      return { value, close }
    }
    const factory = (given, call) => FORMS[form]((closes) => open(given, call.args[0], closes))
    const dependencies = Object.fromEntries(
      indexes.map((other, key) => [`n${key}`, world.providers[other]]),
    )
    world.providers.push(
      lifetime === 'plain'
        ? (call) => factory({}, call)
        : provider(dependencies, factory, { lifetime }),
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
        for (const value of all) for (const dependency of value.dependencies) all.add(dependency)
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

describe('in a random graph, each value is built once, after its dependencies, and torn down before them', () => {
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

// Runs the specs that need nothing of Node's, where mocha cannot go.

const SPECS = [
  () => import('../../builders/config.spec.js'),
  () => import('../../builders/decorator.spec.js'),
  () => import('../../inject/inject.spec.js'),
  () => import('../../registry/registry.spec.js'),
  () => import('../../runner/hooks.spec.js'),
  () => import('../../runner/laws.spec.js'),
  () => import('../../runner/random-stacks.spec.js'),
  () => import('../../signature/place.spec.js'),
  () => import('../../targets/classes.spec.js'),
  () => import('../../targets/functions.spec.js'),
]

export async function runSpecs() {
  const tests = []
  let suite = { title: '', hooks: [] }
  Object.assign(globalThis, {
    describe(title, define) {
      const outer = suite
      suite = { title: `${outer.title}${title} `, hooks: [...outer.hooks] }
      define()
      suite = outer
    },
    beforeEach: (hook) => suite.hooks.push(hook),
    it: (title, test) => tests.push([suite.title + title, [...suite.hooks, test]]),
  })
  for (const load of SPECS) await load()

  const failures = []
  for (const [title, steps] of tests) {
    try {
      for (const step of steps) await step()
    } catch (error) {
      failures.push(`${title}: ${error.message}`)
    }
  }
  return { passed: tests.length - failures.length, failures }
}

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
  let suite = { title: '', before: [], after: [] }
  Object.assign(globalThis, {
    describe(title, define) {
      const outer = suite
      suite = {
        title: `${outer.title}${title} `,
        before: [...outer.before],
        after: [...outer.after],
      }
      define()
      suite = outer
    },
    beforeEach: (hook) => suite.before.push(hook),
    afterEach: (hook) => suite.after.unshift(hook),
    it: (title, test) => tests.push([suite.title + title, [...suite.before, test], suite.after]),
  })
  for (const load of SPECS) await load()

  const failures = []
  for (const [title, steps, after] of tests) {
    try {
      for (const step of steps) await step()
    } catch (error) {
      failures.push(`${title}: ${error.message}`)
    }
    for (const hook of after) await hook()
  }
  return { passed: tests.length - failures.length, failures }
}

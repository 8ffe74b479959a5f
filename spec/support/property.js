import fc from 'fast-check'

/** Set `SOAK` to a number of seconds to run each property for that long, from a fresh seed. */
const soak = Number(globalThis.process?.env.SOAK ?? 0) * 1000

/** A spec that a property holds. It is seeded, so that it runs the same cases every time. */
export function itHolds(title, property, numRuns = 500) {
  it(title, async function () {
    if (soak) this.timeout(0)
    const settings = soak ? { numRuns: 1e9, interruptAfterTimeLimit: soak } : { numRuns, seed: 1 }
    const details = await fc.check(property, settings)
    if (details.counterexample !== null || details.numRuns === 0) {
      throw new Error(await fc.asyncDefaultReportMessage(details), { cause: details.errorInstance })
    }
    if (soak) console.log(`\n${title}: ${details.numRuns} cases from seed ${details.seed}`)
  })
}

/** For a spec that evaluates source itself, and so cannot run where that is forbidden. */
export const evaluates = !globalThis.process?.execArgv?.includes(
  '--disallow-code-generation-from-strings',
)

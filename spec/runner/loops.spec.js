import { expect } from 'chai'
import { codecoration } from 'predecorate'
import { raise, rejectionOf } from '../support/errors.js'
import { inNewProcess } from '../support/process.js'

describe('a co hook that loops over an async call', () => {
  it('sees each result and each failure', async () => {
    const polled = codecoration(function* (call) {
      const seen = []
      for (let turn = 0; turn < 5; turn++) {
        call.args = [turn]
        try {
          seen.push(turn < 3 ? yield* call : yield call)
        } catch (error) {
          seen.push(`caught ${error}`)
        }
      }
      return call.self ? raise(seen) : seen
    })
    const fn = polled(async (turn) => (turn % 2 ? raise(turn) : turn))
    const expected = [0, 'caught 1', 2, 'caught 3', 4]
    expect([await fn(), await rejectionOf(fn.call({}))]).to.eql([expected, expected])
  })

  it('runs a million turns in a heap of 16 MB', () => {
    const turns = inNewProcess(['--max-old-space-size=16'], async () => {
      const { codecoration: co } = await import('predecorate')
      return co(function* (call) {
        let count = 0
        while (count < 1e6) count += yield* call
        return count
      })(async () => 1)()
    })
    expect(turns).to.equal(1e6)
  })
})

import { predecoration } from 'predecorate'
import { expect, test, vi } from 'vitest'

const doubled = predecoration((call) => call.args.map((n) => n * 2))
const passing = predecoration(() => {})

test('a spy sees its own side of a hook, in either order', () => {
  class Sums {
    @doubled same(n: number) {
      return n
    }
  }
  const beneath = vi.fn((n: number) => n)
  const above = vi.spyOn(Sums.prototype, 'same')
  expect([new Sums().same(1), doubled(beneath)(1)]).toEqual([2, 2])
  expect([above.mock.calls, beneath.mock.calls]).toEqual([[[1]], [[2]]])
  above.mockRestore()
  expect(new Sums().same(1)).toBe(2)
})

const withPort = test.extend({ port: 80 })
const body = passing(({ port }: { port: number }) => expect(port).toBe(80))
withPort('a fixture arrives through a destructuring arrow', ({ port }) => body({ port }))

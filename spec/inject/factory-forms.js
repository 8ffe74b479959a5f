import { scoped } from 'predecorate/inject'

export const tick = () => new Promise((resolve) => setImmediate(resolve))

/** The forms of a factory. Each provides what `open` builds, and calls `close` if it has a teardown. */
export const FORMS = {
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

// What the lifetimes that rest on AsyncLocalStorage do on this runtime.

import { inject, provider, scoped } from 'predecorate/inject'

const pause = () => new Promise((resolve) => setTimeout(resolve))
const orError = (promise) => promise.catch(({ code, message }) => `${code} ${message}`)

/** Two orders overlap. Returns the lines that each transaction has committed. */
async function orders() {
  const db = provider(async () => (await pause(), []), { lifetime: 'app' })
  const transaction = ({ db }) =>
    scoped(async (use) => {
      const lines = []
      await use(lines)
      db.push(lines)
    })
  const tx = provider({ db }, transaction, { lifetime: 'outermost' })

  const addLine = inject({ tx })(async (item, { tx }) => tx.push(item))
  const order = inject({ tx })(async (items, { tx }) => {
    for (const item of items) await pause().then(() => addLine(item))
  })
  await Promise.all([order(['a', 'b']), order(['c', 'd', 'e'])])
  await addLine('f')
  return inject({ db })(({ db }) => db.map((lines) => lines.join('')))()
}

/** A singleton's factory calls a function that depends on that singleton. */
function circle() {
  const db = provider(() => pause().then(() => migrate()), { lifetime: 'app' })
  const migrate = inject({ db })(({ db }) => db)
  return migrate()
}

export async function lifetimes() {
  const committed = await orError(orders())
  // Without AsyncLocalStorage, nothing can see the circle.
  return Array.isArray(committed)
    ? { committed, circle: await orError(circle()) }
    : { unsupported: committed }
}

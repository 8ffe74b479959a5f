// Services that write to the table `entries`, on any async driver.

import { setTimeout as sleep } from 'node:timers/promises'
import { inject } from 'predecorate/inject'

/** `send(tx, sql)` runs one statement on the driver. */
export function servicesOn(atomic, send) {
  const under = (provider) =>
    inject({ tx: provider })(async (work, { tx }) =>
      work((name) => send(tx, `insert into entries values ('${name}')`)),
    )
  const joined = under(atomic)
  return {
    joined,
    nested: under(atomic.nested),
    requiresNew: under(atomic.requiresNew),
    add: (name, delay = 0) => joined((insert) => sleep(delay).then(() => insert(name))),
  }
}

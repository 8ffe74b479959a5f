import { scoped } from 'predecorate/inject'

export const tick = () => new Promise((resolve) => setImmediate(resolve))

/** A database in memory, with the callbacks of a real driver. `log` has each of its statements. */
export function createLedger({ isSync = false } = {}) {
  const ledger = { rows: [], log: [], failCommits: 0 }

  function handleOn(written) {
    const handle = {
      isOpen: true,
      write(row) {
        if (!handle.isOpen) ledger.log.push(`write ${row} on a released connection`)
        written.push(row)
      },
      savepoint: (use) => run('savepoint', 'release', use, written),
    }
    return handle
  }

  function run(begin, commit, use, into) {
    const written = []
    const handle = handleOn(written)
    function keep() {
      handle.isOpen = false
      if (commit === 'commit' && ledger.failCommits-- > 0) throw new Error('commit failed')
      ledger.log.push(commit)
      into.push(...written)
    }
    function undo(error) {
      handle.isOpen = false
      ledger.log.push(`undo ${begin}`)
      throw error
    }
    ledger.log.push(begin)
    if (!isSync) {
      return tick()
        .then(() => use(handle))
        .then(() => tick().then(keep), undo)
    }
    try {
      if (use(handle) instanceof Promise) ledger.log.push('a promise in a sync transaction')
    } catch (error) {
      undo(error)
    }
    return keep()
  }

  ledger.begin = () => scoped((use) => run('begin', 'commit', use, ledger.rows))
  ledger.savepoint = (tx) => scoped((use) => tx.savepoint(use))
  return ledger
}

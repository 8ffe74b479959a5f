import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** Runs a command to its end, and returns what it printed. A failure throws with all of its output. */
export function exec(command, args, options) {
  try {
    return execFileSync(command, args, {
      cwd: root,
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 600_000,
      ...options,
    })
  } catch (error) {
    throw new Error(`${command} failed:\n${error.stdout ?? ''}${error.stderr ?? error.message}`, {
      cause: error,
    })
  }
}

/** Runs a function that needs nothing from its surroundings in a new Node, and returns its result. */
export function inNewProcess(flags, fn) {
  const program = `console.log(JSON.stringify(await (${fn})()))`
  return JSON.parse(exec(process.execPath, [...flags, '--input-type=module', '--eval', program]))
}

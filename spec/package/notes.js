// The program of `npm start`.

import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { exec, root } from '../support/process.js'

export const PROGRAM = 'build/notes/start.js'

export function compileNotes() {
  exec(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'docs/examples'])
}

/** Runs it with `--serve`, until `close` is called. */
export async function serveNotes() {
  const child = spawn(process.execPath, [PROGRAM, '--serve'], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  return new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error('The notes API did not start')))
    createInterface(child.stdout).on('line', (line) => {
      const origin = /Swagger UI is at (.*)\//.exec(line)?.[1]
      if (origin) resolve({ origin, close: () => child.kill() })
    })
  })
}

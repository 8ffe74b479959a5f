// A PostgreSQL server of the specs' own, in a temporary folder and on a free loopback port.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { randomUUID } from 'node:crypto'
import { createInterface } from 'node:readline'
import { exec } from '../support/process.js'
import { need, write } from './project.js'

/** Debian keeps the server's programs off `PATH`, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql'

const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  fsync: 'off',
  deadlock_timeout: '20ms',
  lc_messages: 'C',
}

function findServer() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : []
  return [...process.env.PATH.split(delimiter), ...versions.map((one) => join(DEBIAN, one, 'bin'))]
    .map((folder) => join(folder, 'postgres'))
    .find((path) => existsSync(path))
}

/** PostgreSQL does not run as root. */
function unprivileged() {
  if (process.getuid?.() !== 0) return undefined
  return { uid: Number(exec('id', ['-u', 'nobody'])), gid: Number(exec('id', ['-g', 'nobody'])) }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

function untilReady(server) {
  const log = []
  return new Promise((resolve, reject) => {
    server.once('close', () => reject(new Error(`PostgreSQL did not start:\n${log.join('\n')}`)))
    createInterface(server.stderr).on('line', (line) => {
      log.push(line)
      if (line.includes('ready to accept connections')) resolve()
    })
  })
}

/** Starts the server, and returns its `url` and a `stop`. Its data is removed at exit. */
export async function startPostgres(test) {
  const program = need(test, 'PostgreSQL', findServer())
  const folder = mkdtempSync(join(tmpdir(), 'predecorate-postgres-'))
  const user = unprivileged()
  if (user) chownSync(folder, user.uid, user.gid)
  const options = { cwd: folder, ...user }

  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))

  const password = randomUUID()
  write(join(folder, 'password'), password)
  const access = ['--username=spec', '--pwfile=password', '--auth=password']
  const format = ['--encoding=UTF8', '--no-locale', '--no-sync']
  exec(join(dirname(realpathSync(program)), 'initdb'), [...access, ...format, 'data'], options)

  const port = await freePort()
  const flags = Object.entries({ ...SETTINGS, port }).map(([name, value]) => `--${name}=${value}`)
  const server = spawn(program, ['-D', 'data', ...flags], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  process.prependOnceListener('exit', () => server.kill('SIGQUIT'))
  const exited = once(server, 'exit')
  await untilReady(server)

  return {
    url: `postgres://spec:${password}@127.0.0.1:${port}/postgres`,
    stop: () => (server.kill('SIGINT'), exited),
  }
}

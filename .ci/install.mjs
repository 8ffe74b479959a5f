// Installs the dependencies of the package in the given folder, unless they are all there.

import { spawnSync } from 'node:child_process'

const cwd = process.argv[2] ?? '.'
const npm = (command, stdio) =>
  spawnSync(`npm ${command} --include=dev`, { cwd, stdio, shell: true }).status

if (npm('ls', 'ignore') !== 0) process.exitCode = npm('ci', 'inherit') ?? 1

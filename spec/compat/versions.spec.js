import { expect } from 'chai'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { exec, root } from '../support/process.js'
import { inScratch, projectWith, read, tarball, write } from './project.js'

const FIRST_RELEASE = '7461519'

/** Builds the first release from the history, and installs it under another name. */
function installFirstRelease(folder) {
  const cwd = inScratch('first-release')
  mkdirSync(cwd)
  exec('git', ['archive', `--output=${cwd}.tar`, FIRST_RELEASE])
  exec('tar', ['-xf', `${cwd}.tar`], { cwd })
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'))
  exec('npm', ['run', 'build'], { cwd })
  for (const path of ['package.json', 'dist'])
    cpSync(join(cwd, path), join(folder, path), { recursive: true })
}

/** A copy that differs as a later version would: it has another key for its layers. */
function installLaterVersion(folder, current) {
  cpSync(current, folder, { recursive: true })
  const core = join(folder, 'dist/esm/chunks/core.js')
  const key = /predecorate\.shared\.\d+/
  expect(read(core)).to.match(key)
  write(core, read(core).replace(key, 'predecorate.shared.99'))
}

describe('two versions in one process', () => {
  let cwd
  before(() => {
    cwd = projectWith('versions', tarball)
    const installed = (name) => join(cwd, 'node_modules', name)
    installFirstRelease(installed('first'))
    installLaterVersion(installed('later'), installed('predecorate'))
    cpSync(join(root, 'spec/compat/programs/versions.js'), join(cwd, 'versions.js'))
  })

  const seen = { named: 'eve', stated: 'eve', twice: 'eve', updated: 'bob', supplied: 'ada' }
  for (const other of ['first', 'later']) {
    for (const order of [
      ['predecorate', other],
      [other, 'predecorate'],
    ]) {
      it(`see the names and suppliers behind each other's wrappers: ${order.join(', then ')}`, () => {
        // The first release has no place for an original that it does not call itself.
        const expected = order.map((outer) => ({ ...seen, unwraps: outer !== 'first' }))
        expect(JSON.parse(exec(process.execPath, ['versions.js', ...order], { cwd }))).to.eql(
          expected,
        )
      })
    }
  }
})

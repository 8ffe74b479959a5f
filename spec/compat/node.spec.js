import { expect } from 'chai'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { exec, root } from '../support/process.js'
import { expectShared } from './lifetimes.js'
import { need, project, tool } from './project.js'

const MOCHA = ['node_modules/mocha/bin/mocha.js', '--config', join(root, '.ci/again.mocharc.json')]
const LIFETIMES = `import { lifetimes } from './spec/compat/programs/lifetimes.js'
  console.log(JSON.stringify(await lifetimes()))`

describe('Node', () => {
  before(() => {
    for (const folder of ['build/standard', 'build/legacy', 'docs'])
      cpSync(join(root, folder), join(project, folder), { recursive: true })
  })

  for (const major of [20, 22, 24]) {
    const run = (test, ...args) =>
      exec(need(test, `Node ${major}`, tool(`node-${major}/bin/node`)), args, { cwd: project })

    // `npm test` runs them on the version that runs this file.
    if (!process.version.startsWith(`v${major}.`)) {
      it(`${major} passes the specs`, function () {
        expect(run(this, '--version')).to.match(new RegExp(`^v${major}\\.`))
        expect(Number(/(\d+) passing/.exec(run(this, ...MOCHA))[1])).to.be.above(4000)
      })
    }

    it(`${major} shares an outermost value with nested calls`, function () {
      expectShared(JSON.parse(run(this, '--input-type=module', '-e', LIFETIMES)))
    })
  }
})

import { expect } from 'chai'
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { examplesIn } from '../support/examples.js'
import { exec, root } from '../support/process.js'
import { inScratch, projectWith, tarball, tool, write } from './project.js'

/** The working tree as a repository of its own, so that changes count before they are committed. */
function gitURL() {
  const cwd = inScratch('repository')
  const files = exec('git', ['ls-files', '--cached', '--others', '--exclude-standard'])
    .trim()
    .split('\n')
  for (const file of files.filter((path) => existsSync(join(root, path))))
    cpSync(join(root, file), join(cwd, file))
  const git = (...args) =>
    exec('git', ['-c', 'user.name=spec', '-c', 'user.email=spec@localhost', ...args], { cwd })
  git('init')
  git('add', '.')
  git('commit', '--message=Everything')
  return `git+${pathToFileURL(cwd)}`
}

describe('the packed package', () => {
  it('is clean for publint', () => {
    expect(exec(tool('.bin/publint'), ['run', tarball, '--strict', '--level=warning'])).to.include(
      'All good',
    )
  })

  it('is clean for @arethetypeswrong/cli', () => {
    expect(exec(tool('.bin/attw'), [tarball])).to.include('No problems found')
  })
})

for (const [source, locate] of Object.entries({
  'a tarball': () => tarball,
  'a git URL': gitURL,
})) {
  describe(`installed from ${source}`, () => {
    let cwd
    before(() => (cwd = projectWith(source.replaceAll(' ', '-'), locate())))

    for (const [keyword, extension] of [
      ['import', 'mts'],
      ['require', 'cts'],
    ]) {
      it(`compiles and runs the README's examples through ${keyword}`, () => {
        for (const [index, { code, printed }] of examplesIn('README.md').entries()) {
          const file = write(join(cwd, `example${index}.${extension}`), code)
          exec(
            join(root, 'node_modules/.bin/tsc'),
            ['--strict', '--module', 'node16', '--target', 'es2022', file],
            { cwd },
          )
          expect(exec(process.execPath, [file.replace(/ts$/, 'js')], { cwd })).to.equal(printed)
        }
      })
    }

    it('runs all six entry points in both builds, which know each other', () => {
      cpSync(join(root, 'spec/compat/programs/both-builds.js'), join(cwd, 'both-builds.js'))
      const each = {
        result: ['CATS', 7],
        layers: ['respondsJSON', 'acceptsGET', 'inject', 'mapEach', 'dek', 'predecoration'],
        own: 23,
      }
      expect(JSON.parse(exec(process.execPath, ['both-builds.js'], { cwd }))).to.eql({
        distinct: true,
        required: 'function',
        runs: [each, each],
      })
    })
  })
}

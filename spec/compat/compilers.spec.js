import { transformSync as babel } from '@babel/core'
import { transformSync as swc } from '@swc/core'
import { expect } from 'chai'
import { transformSync as esbuild } from 'esbuild'
import { basename, join } from 'node:path'
import { exec } from '../support/process.js'
import { mocha, project, read, specsNamed, tool, write } from './project.js'
import { TYPESCRIPTS } from './typescripts.js'

const eachFile = (transform) => (files, outDir, legacy) => {
  for (const file of files)
    write(join(outDir, basename(file, '.ts') + '.js'), transform(read(file), legacy).code)
}

const byTypeScript = (tsc) => (files, outDir, legacy) => {
  const options = [
    '--strict',
    '--skipLibCheck',
    '--target',
    'es2022',
    '--module',
    'nodenext',
    '--types',
    'mocha',
  ]
  exec(
    tsc,
    [...options, '--experimentalDecorators', String(legacy), '--outDir', outDir, ...files],
    { cwd: project },
  )
}

const bySwc = (decoratorVersion) =>
  eachFile((source, legacy) =>
    swc(source, {
      isModule: true,
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: legacy ? { legacyDecorator: true } : { decoratorVersion },
      },
    }),
  )

const compilers = {
  ...Object.fromEntries(
    Object.entries(TYPESCRIPTS).map(([name, tsc]) => [name, byTypeScript(tsc)]),
  ),
  esbuild: eachFile((source, legacy) =>
    esbuild(source, {
      loader: 'ts',
      target: 'es2022',
      tsconfigRaw: { compilerOptions: { experimentalDecorators: legacy } },
    }),
  ),
  swc: bySwc('2023-11'),
  'swc (the 2022-03 draft)': bySwc('2022-03'),
  Babel: eachFile((source, legacy) =>
    babel(source, {
      cwd: tool('..'),
      filename: 'spec.ts',
      presets: [['@babel/preset-typescript', { allowDeclareFields: true }]],
      plugins: [
        ['@babel/plugin-proposal-decorators', { version: legacy ? 'legacy' : '2023-11' }],
        ...(legacy ? ['@babel/plugin-transform-class-properties'] : []),
      ],
    }),
  ),
}

describe('the decorator specs', () => {
  for (const [index, [name, compile]] of Object.entries(compilers).entries()) {
    for (const protocol of name.includes('draft') ? ['standard'] : ['standard', 'legacy']) {
      it(`pass compiled by ${name}, ${protocol} decorators`, () => {
        const names = name === 'Babel' && protocol === 'legacy' ? 'members' : 'members|symbols'
        const files = specsNamed(new RegExp(`(${names})(\\.${protocol})?\\.spec\\.ts$`)).map(
          (file) => join(project, 'spec', file),
        )
        const outDir = join(project, 'compiled', `${index}-${protocol}`)
        compile(files, outDir, protocol === 'legacy')
        expect(mocha(process.execPath, outDir)).to.equal(
          files
            .map(read)
            .join()
            .match(/ it\('|it\("/g).length,
        )
      })
    }
  }
})

import { join } from 'node:path'
import { thrownBy } from '../support/errors.js'
import { exec, root } from '../support/process.js'
import { project, tool, write } from './project.js'

export const TYPESCRIPTS = {
  'TypeScript 5.4': tool('typescript-5.4/bin/tsc'),
  'TypeScript 5.9': tool('typescript-5.9/bin/tsc'),
  'TypeScript 7': join(root, 'node_modules/typescript/bin/tsc'),
}

/** Compiles a source that must fail, in a folder of the project, and returns each error's text. */
export function typeErrorsIn(tsc, folder, source) {
  const cwd = join(project, folder)
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    types: [],
  }
  write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  write(join(cwd, 'source.mts'), source)
  const { message } = thrownBy(() => exec(tsc, [], { cwd }))
  return message.split(/^source\.mts\(\d+,\d+\): error TS\d+: /m).slice(1)
}

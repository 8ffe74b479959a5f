import { join } from 'node:path'
import { root } from '../support/process.js'
import { tool } from './project.js'

export const TYPESCRIPTS = {
  'TypeScript 5.4': tool('typescript-5.4/bin/tsc'),
  'TypeScript 5.9': tool('typescript-5.9/bin/tsc'),
  'TypeScript 7': join(root, 'node_modules/typescript/bin/tsc'),
}

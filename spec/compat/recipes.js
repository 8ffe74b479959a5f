// The manual's page on transactions, compiled beside the packed package and the real drivers.

import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { DATABASE_PAGE, examplesIn, STRICT } from '../support/examples.js'
import { exec, root } from '../support/process.js'
import { inScratch, projectWith, tarball, tool, write } from './project.js'
import { TYPESCRIPTS } from './typescripts.js'

const DRIVERS = [
  '@prisma',
  '@types/better-sqlite3',
  '@types/pg',
  'better-sqlite3',
  'drizzle-orm',
  'fastq',
  'knex',
  'kysely',
  'pg',
  'sql.js',
]
const OTHERS = ['@types/node', 'express', 'zod']

const PRISMA_SCHEMA = `
generator client {
  provider            = "prisma-client"
  output              = "generated"
  importFileExtension = "js"
}
datasource db {
  provider = "postgresql"
}
model redeemed {
  code String @id
}
`

export const cwd = inScratch('databases')
export const examples = examplesIn(DATABASE_PAGE)

function link(name, source) {
  const path = join(cwd, 'node_modules', name)
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(source, path)
}

function generatePrismaClient() {
  write(join(cwd, 'schema.prisma'), PRISMA_SCHEMA)
  // Prisma would download its engine for migrations, which generating a client never runs.
  const env = {
    ...process.env,
    CHECKPOINT_DISABLE: '1',
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  }
  exec(tool('.bin/prisma'), ['generate', '--schema=schema.prisma'], { cwd, env })
}

export function compileRecipes() {
  projectWith('databases', tarball)
  for (const name of DRIVERS) link(name, tool(name))
  for (const name of OTHERS) link(name, join(root, 'node_modules', name))
  generatePrismaClient()
  cpSync(join(root, 'spec/compat/databases'), cwd, { recursive: true })
  for (const { file, code } of examples) write(join(cwd, file), code)
  write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions: STRICT }))
  exec(TYPESCRIPTS['TypeScript 7'], [], { cwd })
}

/** Imports one of the page's programs, or one from databases/. */
export const load = (file) => import(pathToFileURL(join(cwd, file)).href)

import { buildSync } from 'esbuild'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

/** Imports a module of this folder, minified together with all that it imports. */
export function importMinified(file) {
  const folder = mkdtempSync(join(tmpdir(), 'predecorate-'))
  const outfile = join(folder, 'bundle.mjs')
  const entryPoints = [fileURLToPath(new URL(file, import.meta.url))]
  buildSync({ entryPoints, outfile, bundle: true, minify: true, format: 'esm', logLevel: 'error' })
  return import(pathToFileURL(outfile).href).finally(() => rmSync(folder, { recursive: true }))
}

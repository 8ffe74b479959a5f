import { transformSync } from 'esbuild'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'

const COMPILED = 'build/lib'

const read = (path) => readFileSync(path, 'utf8')

const sources = readdirSync('lib', { recursive: true })

const fromCompiler = {
  name: 'from-compiler',
  buildStart: () => rmSync('dist', { recursive: true, force: true }),
  load: (id) => ({ code: read(id), map: read(`${id}.map`) }),
}

/** The folders of `lib/http/` that an endpoint needs. Neighbours have the most words in common. */
const HTTP_FOLDERS = ['values', 'body', 'request', 'adapters', 'response', 'errors', 'endpoint']

/**
 * Rollup emits modules in the order in which they are first imported, which scatters each folder.
 * gzip finds a repeat only within 32 KB, so a bundle is 1% smaller where like code stays together.
 */
const byFolder = {
  name: 'by-folder',
  transform(code, id) {
    if (id !== resolve(COMPILED, 'http/index.js')) return null
    const imports = HTTP_FOLDERS.flatMap((folder) =>
      readdirSync(`${COMPILED}/http/${folder}`)
        .filter((file) => file.endsWith('.js'))
        .map((file) => `import './${folder}/${file}';`),
    )
    // The entry only re-exports, so it has no code of its own to map.
    return { code: imports.join('') + code, map: null }
  },
}

/** Those that esbuild keeps, on the members of classes and objects. */
const MEMBER_COMMENTS = /^ *(?:\/\*\*[^]*?\*\/|\/\/ .*)$/gm

/**
 * A runtime reads comments on every start, and one character beyond ASCII slows down the whole file.
 * Their lines stay, so that the source maps still lead to the commented source.
 */
const withoutComments = {
  name: 'without-comments',
  renderChunk(chunk) {
    const { code, map } = transformSync(chunk, { sourcemap: true })
    return { code: code.replace(MEMBER_COMMENTS, (comment) => comment.replace(/./g, '')), map }
  },
}

/**
 * Each build has its own declarations and `type`, so TypeScript reads them in the right format.
 * Their maps lead to `lib/`, which lies as far from `dist/esm` as from the compiler's output.
 */
const declaredAs = (type) => ({
  name: 'declarations',
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source })
    emit('package.json', `${JSON.stringify({ type, sideEffects: false })}\n`)
    for (const source of sources) {
      if (source.endsWith('.d.cts') && type === 'commonjs') emit(source, read(`lib/${source}`))
      if (!source.endsWith('.ts')) continue
      for (const file of ['.d.ts', '.d.ts.map'].map((ending) => source.replace(/\.ts$/, ending)))
        emit(file, read(`${COMPILED}/${file}`))
    }
  },
})

/** A runtime pays for each file that it loads, so the whole core is one chunk. */
const CORE =
  /build.lib.(?:(?:builders|kinds|registry|runner|signature|targets).[\w-]+|errors|pending|shapes|values)\.js$/

const output = {
  sourcemap: true,
  chunkFileNames: 'chunks/[name].js',
  minifyInternalExports: false,
  hoistTransitiveImports: false,
  manualChunks: (id) => (CORE.test(id) ? 'core' : undefined),
}

export default {
  input: Object.fromEntries(
    sources
      .filter((file) => /^(\w+.)?(index|callable)\.ts$/.test(file))
      .map((file) => file.replace(/\.ts$/, ''))
      .map((name) => [name, `${COMPILED}/${name}.js`]),
  ),
  plugins: [fromCompiler, byFolder, withoutComments],
  output: [
    { ...output, dir: 'dist/esm', format: 'es', plugins: [declaredAs('module')] },
    { ...output, dir: 'dist/cjs', format: 'cjs', plugins: [declaredAs('commonjs')] },
  ],
}

import { transformSync } from 'esbuild'
import { readdirSync, readFileSync, rmSync } from 'node:fs'

const COMPILED = 'build/lib'

const read = (path) => readFileSync(path, 'utf8')

const sources = readdirSync('lib', { recursive: true })

const fromCompiler = {
  name: 'from-compiler',
  buildStart: () => rmSync('dist', { recursive: true, force: true }),
  load: (id) => ({ code: read(id), map: read(`${id}.map`) }),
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
  plugins: [fromCompiler, withoutComments],
  output: [
    { ...output, dir: 'dist/esm', format: 'es', plugins: [declaredAs('module')] },
    { ...output, dir: 'dist/cjs', format: 'cjs', plugins: [declaredAs('commonjs')] },
  ],
}

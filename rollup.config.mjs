import { readdirSync, readFileSync, rmSync } from 'node:fs'

const COMPILED = 'build/lib'

const read = (path) => readFileSync(path, 'utf8')

const sources = readdirSync('lib', { recursive: true })

const fromCompiler = {
  name: 'from-compiler',
  buildStart: () => rmSync('dist', { recursive: true, force: true }),
  load: (id) => ({ code: read(id), map: read(`${id}.map`) }),
}

/** Each build has its own declarations and `type`, so TypeScript reads them in the right format. */
const declaredAs = (type) => ({
  name: 'declarations',
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source })
    emit('package.json', `${JSON.stringify({ type, sideEffects: false })}\n`)
    for (const source of sources) {
      const declaration = source.replace(/\.ts$/, '.d.ts')
      if (source.endsWith('.ts')) emit(declaration, read(`${COMPILED}/${declaration}`))
      if (source.endsWith('.d.cts') && type === 'commonjs') emit(source, read(`lib/${source}`))
    }
  },
})

const output = { preserveModules: true, preserveModulesRoot: COMPILED, sourcemap: true }

export default {
  input: sources
    .filter((file) => /\b(index|callable)\.ts$/.test(file))
    .map((file) => `${COMPILED}/${file.replace(/ts$/, 'js')}`),
  plugins: [fromCompiler],
  output: [
    { ...output, dir: 'dist/esm', format: 'es', plugins: [declaredAs('module')] },
    {
      ...output,
      dir: 'dist/cjs',
      format: 'cjs',
      plugins: [declaredAs('commonjs')],
    },
  ],
}

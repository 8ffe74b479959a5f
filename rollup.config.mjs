import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'

const COMPILED = 'build/lib'

const read = (path) => readFileSync(path, 'utf8')

/** The compiler leaves behind the output of a source file that has since been deleted. */
const hasSource = (declaration) => existsSync(`lib/${declaration.replace(/\.d(\.c?ts)$/, '$1')}`)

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
    for (const file of readdirSync(COMPILED, { recursive: true })) {
      if (/\.d\.c?ts$/.test(file) && hasSource(file)) emit(file, read(`${COMPILED}/${file}`))
    }
  },
})

const output = { preserveModules: true, preserveModulesRoot: COMPILED, sourcemap: true }

export default {
  input: readdirSync('lib', { recursive: true })
    .filter((file) => file.endsWith('index.ts'))
    .map((file) => `${COMPILED}/${file.replace(/ts$/, 'js')}`),
  plugins: [fromCompiler],
  output: [
    { ...output, dir: 'dist/esm', format: 'es', plugins: [declaredAs('module')] },
    {
      ...output,
      dir: 'dist/cjs',
      format: 'cjs',
      exports: 'named',
      plugins: [declaredAs('commonjs')],
    },
  ],
}

// Uses every entry point of one build, and has the other build stack on the result and inspect it.

import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
const names = ['', '/http', '/inject', '/results', '/dek', '/xmod'].map(
  (path) => `predecorate${path}`,
)
const imported = await Promise.all(names.map((name) => import(name)))
const required = names.map((name) => require(name))

function run([core, http, { inject }, { mapEach }, { dek }, { xmod }], [otherCore, otherHttp]) {
  const handler = otherCore.pipeline(
    otherHttp.respondsJSON,
    http.acceptsGET({ page: otherHttp.Integer }),
    inject({ bonus: () => 5 }),
    mapEach((item) => item.toUpperCase?.() ?? item),
    dek((pfunc) => pfunc()),
  )(core.predecoration(() => {})((request, { q, page, bonus }) => [q, page + bonus]))
  const module = xmod(handler, { own: 23 })
  const results = Array.from({ length: 2500 }, () => module({ url: '/?q=cats&page=2' }))
  return {
    result: results.at(-1),
    layers: core.layersOf(handler).map(({ name }) => name),
    own: module.own,
  }
}

console.log(
  JSON.stringify({
    distinct: imported[0].pipeline !== required[0].pipeline,
    required: typeof required[4]((pfunc) => pfunc()),
    runs: [run(imported, required), run(required, imported)],
  }),
)

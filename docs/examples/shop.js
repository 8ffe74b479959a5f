// A small JSON API on node:http. `npm start` sends it a few requests and exits, and
// `npm start -- --serve` keeps it up.

import { once } from 'node:events'
import { createServer } from 'node:http'
import { createRegistry, postdecoration, predecoration } from 'predecorate'
import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { mapEach } from 'predecorate/results'

const PRODUCTS = [
  { name: 'Kettle', price: 29.9, cost: 14, tags: ['kitchen', 'steel'] },
  { name: 'Teapot', price: 18.5, cost: 7, tags: ['kitchen'] },
  { name: 'Trowel', price: 9.75, cost: 3, tags: ['garden', 'steel'] },
]

// Two decorators of our own, each written as one hook. `netFromQuery` is the idea behind
// `acceptsGET` in a few lines: it updates an argument by name.
const netFromQuery = predecoration((call) => {
  if (call.named.net !== undefined) return
  const net = new URLSearchParams(call.named.request.url.split('?')[1]).get('net') ?? ''
  return /^\d{1,9}(\.\d+)?$/.test(net)
    ? { net: Number(net) }
    : call.answer(call.named.response.writeHead(400).end('Try /gross?net=10\n'))
})

const asMoney = postdecoration(
  (amount, call, { currency, digits }) => ({ amount: amount.toFixed(digits), currency }),
  { options: { currency: 'USD', digits: 2 }, positional: ['currency'] },
)

const withCatalog = inject({
  *catalog() {
    const cursor = PRODUCTS.values()
    try {
      yield cursor
    } finally {
      console.log('  (the catalog is closed again)')
    }
  },
})

const withoutCost = mapEach(({ name, price }) => ({ name, price }))

const registry = createRegistry({
  respondsJSON,
  acceptsGET,
  netFromQuery,
  asMoney,
  withCatalog,
  withoutCost,
})

const listProducts = registry.pipeline([
  'respondsJSON',
  ['acceptsGET', { tag: [String], under: Number, limit: Integer }],
  'withoutCost',
  'withCatalog',
])((request, { tag = [], under = Infinity, limit = 20, catalog }) =>
  [...catalog]
    .filter(({ tags, price }) => price < under && tag.every((name) => tags.includes(name)))
    .slice(0, limit),
)

// Steps can as well come from a settings file.
const steps = JSON.parse('["respondsJSON", "netFromQuery", ["asMoney", "EUR"]]')
const grossPrice = registry.pipeline(steps)((request, response, net) => net * 1.19)

const routes = new Map([
  ['/products', listProducts],
  ['/gross', grossPrice],
])
const server = createServer((request, response) => {
  const handler = routes.get(request.url.split('?')[0])
  if (handler) handler(request, response)
  else response.writeHead(404).end()
})
await once(server.listen(0, '127.0.0.1'), 'listening')
const origin = `http://127.0.0.1:${server.address().port}`

for (const path of [
  '/products?tag=steel&under=20',
  '/products?under=cheap&limit=2.5',
  '/gross?net=10',
]) {
  console.log(`GET ${path}`)
  const response = await fetch(origin + path)
  console.log(`  ${response.status} ${await response.text()}\n`)
}

console.log("listProducts(request, { tag: ['kitchen'], limit: 1 })")
console.log(`  ${JSON.stringify(listProducts({ url: '/' }, { tag: ['kitchen'], limit: 1 }))}\n`)
console.log('grossPrice(request, undefined, 100)')
console.log(`  ${JSON.stringify(grossPrice({ url: '/' }, undefined, 100))}`)

if (process.argv.includes('--serve')) {
  console.log(`\nServing until Ctrl-C. Try: curl '${origin}/products?tag=kitchen'`)
} else {
  server.close()
}

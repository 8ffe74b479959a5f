// Jobs whose cost should grow in step with their size. Each has its smallest size, and what
// prepares the job for a size.

import { createRegistry, pipeline, postdecoration, signatureOf } from 'predecorate'
import { acceptsGET } from 'predecorate/http'
import { endpointGrowth } from './endpoint.js'
import { define } from './work.js'

const limits = { length: Infinity, pairs: Infinity }
const handler = acceptsGET({ t: [String] }, { limits })((request, { t = [] }) => t)
const request = (query) => {
  const url = Buffer.from(`/?${query}`).toString()
  return () => handler({ url })
}
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const plusOne = postdecoration((n) => n + 1)

export const growth = {
  'pairs in a query': [
    1000,
    (size) => request(times(size, (n) => `t[${size - n}]=v${n}`).join('&')),
  ],
  'characters in a key': [10_000, (size) => request(`t${'[%61]'.repeat(size / 5)}x=1`)],
  'characters in a value': [10_000, (size) => request(`t=${'a+%C3%A9%z'.repeat(size / 10)}`)],
  'methods in a class to scan': [
    100,
    (size) => {
      const members = times(size, (n) => `m${n}(a) { return /[}]/.test(a) ? \`\${a}\` : a / 2 }`)
      const make = define(`() => class { ${members.join('\n')} constructor(a, b = 1) {} }`)
      return () => signatureOf(make())
    },
  ],
  'layers in a pipeline': [
    10,
    (size) => () => {
      const fn = pipeline(...times(size, () => plusOne))(() => 0)
      return [fn, fn()]
    },
  ],
  'entries in a registry': [
    100,
    (size) => () => {
      const registry = createRegistry()
      registry.add('last', plusOne)
      times(size, (n) => registry.add(`e${n}`, plusOne, { after: `e${n - 1}`, before: 'last' }))
      return [registry, registry.names()]
    },
  ],
  ...endpointGrowth,
}

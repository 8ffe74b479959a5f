// Jobs whose cost should grow in step with their size. Each has its smallest size, and what
// prepares the job for a size.

import { setFlagsFromString } from 'node:v8'
import { createRegistry, pipeline, postdecoration, signatureOf } from 'predecorate'
import { acceptsGET, endpoint } from 'predecorate/http'
import { endpointGrowth } from './endpoint.js'
import { providerGrowth } from './providers.js'
import { define } from './work.js'

const BOUNDARY = '----FormBoundary7MA4YWxk'
const CHUNK = 65_536
const limits = { length: Infinity, pairs: Infinity }
const handler = acceptsGET({ t: [String] }, { limits })((request, { t = [] }) => t)
const request = (query) => {
  const url = Buffer.from(`/?${query}`).toString()
  return () => handler({ url })
}
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const plusOne = postdecoration((n) => n + 1)

/** Sends a file in chunks of 64 KB, as a socket delivers them. */
const uploading = (upload) => (size) => {
  // Else a large buffer is freed after its collection has ended, and is never counted.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping')
  const bytes = Buffer.concat([
    Buffer.from(
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="photo"; filename="a"\r\n\r\n`,
    ),
    Buffer.alloc(size, Uint8Array.from(times(251, (n) => n))),
    Buffer.from(`\r\n--${BOUNDARY}--\r\n`),
  ])
  const chunks = times(Math.ceil(bytes.length / CHUNK), (n) =>
    bytes.subarray(n * CHUNK, (n + 1) * CHUNK),
  )
  const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` }
  return async () => {
    const init = { method: 'POST', headers, body: ReadableStream.from(chunks), duplex: 'half' }
    const got = await (await upload(new Request('http://localhost/', init))).json()
    if (got !== size) throw new Error(`The upload has failed: ${JSON.stringify(got)}`)
  }
}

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
  ...providerGrowth,
  ...endpointGrowth,
  'bytes in an upload': [
    300_000,
    uploading(endpoint({ form: { photo: File } })(({ photo }) => photo.size)),
  ],
  'the same with formData() alone': [
    300_000,
    uploading(async (sent) => Response.json((await sent.formData()).get('photo').size)),
  ],
}

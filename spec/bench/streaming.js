// Streams so many megabytes through `whenDone` and `untilDone`, and prints the most memory that was
// held meanwhile, in bytes. With a third argument, the library is left out.

import { Readable } from 'node:stream'
import { postdecoration } from 'predecorate'
import { inject, scoped } from 'predecorate/inject'
import { whenDone } from 'predecorate/results'

const CHUNK = 2 ** 14
const [kind, megabytes, bare] = process.argv.slice(2)
const size = megabytes * 2 ** 20

async function* chunks() {
  for (let sent = 0; sent < size; sent += CHUNK) yield new Uint8Array(CHUNK)
}

const sources = {
  'an async generator': chunks,
  'a web stream': () => ReadableStream.from(chunks()),
  'a Node stream': () => Readable.from(chunks(), { objectMode: false }),
}

let endings = 0
const providers = {
  *file() {
    yield
    endings++
  },
  tx: scoped((use) => use().then(() => endings++)),
}
const followed = postdecoration((result) => whenDone(result, () => endings++))
const open = followed(inject(providers, { untilDone: true })((options) => sources[kind]()))

let received = 0
let most = 0
let nextSample = 0
for await (const chunk of await (bare ? sources[kind] : open)()) {
  received += chunk.length
  if (received < nextSample) continue
  nextSample += size / 20
  // The first pass frees the objects, and the second their buffers.
  for (const _ of [1, 2]) globalThis.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  most = Math.max(most, heapUsed + arrayBuffers)
}
if (received !== size || endings !== (bare ? 0 : 3))
  throw new Error(`${received} bytes, and ${endings} endings`)
console.log(most)

import { getRequestListener } from '@hono/node-server'
import { expect } from 'chai'
import { mkdtemp, open, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { listen } from '../support/server.js'

const SIZE = 32 * 2 ** 20

describe('an injected file that is streamed to a client', () => {
  let folder
  before(async () => {
    folder = await mkdtemp(join(tmpdir(), 'predecorate-'))
    await writeFile(join(folder, 'data'), Buffer.alloc(SIZE))
  })
  after(() => rm(folder, { recursive: true }))

  let endings
  let onClosed
  const withFile = inject(
    {
      async *file() {
        const file = await open(join(folder, 'data'))
        let how = 'cancelled'
        try {
          yield file
          how = 'finished'
        } finally {
          await file.close()
          onClosed(endings.push(how))
        }
      },
    },
    { untilDone: true },
  )

  const webStreamOf = (file) =>
    new ReadableStream({
      async pull(controller) {
        const { buffer, bytesRead } = await file.read()
        return bytesRead ? controller.enqueue(buffer.subarray(0, bytesRead)) : controller.close()
      },
    })
  const listeners = {
    'a Response': getRequestListener(
      (request) => withFile(({ file }) => new Response(webStreamOf(file)))(),
      { overrideGlobalObjects: false },
    ),
    'a web stream': respondsJSON(withFile((req, res, { file }) => webStreamOf(file))),
    'a Node stream': respondsJSON(
      withFile((req, res, { file }) => file.createReadStream({ autoClose: false })),
    ),
  }

  for (const [kind, listener] of Object.entries(listeners)) {
    it(`is closed once, after the last byte or when the client hangs up: ${kind}`, async () => {
      endings = []
      const closed = () => new Promise((resolve) => (onClosed = resolve))
      const server = await listen(listener)
      try {
        const [whole] = await Promise.all([
          fetch(server.origin).then((r) => r.arrayBuffer()),
          closed(),
        ])
        expect(whole.byteLength).to.equal(SIZE)

        const client = new AbortController()
        const response = await fetch(server.origin, client)
        await response.body.getReader().read()
        expect(endings).to.eql(['finished'])
        await Promise.all([closed(), client.abort()])
        expect(endings).to.eql(['finished', 'cancelled'])
      } finally {
        await server.close()
      }
    })
  }
})

// Bodies that are too large or never end, sent to a server whose heap is small.

import { expect } from 'chai'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { gzipSync } from 'node:zlib'
import { json, send } from './endpoint-requests.js'
import { endpointFrameworks } from './frameworks.js'

const MEGABYTE = 2 ** 20
const SPACES = Buffer.alloc(MEGABYTE, ' ')
const CHUNK = Buffer.concat([Buffer.from('100000\r\n'), SPACES, Buffer.from('\r\n')])

/** These get a body only when all of it has arrived. */
const streaming = endpointFrameworks.filter(
  (framework) => !/Lambda|serverless|without aot/.test(framework),
)

function open(origin, framing) {
  const socket = connect(new URL(origin).port, '127.0.0.1').on('error', () => {})
  socket.write(
    `POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${framing}\r\n\r\n`,
  )
  return socket
}

/** Uploads until the response comes, or with `toTheEnd` until all is sent or the server hangs up. */
async function upload(origin, framing, piece, { toTheEnd = false } = {}) {
  const socket = open(origin, framing)
  let sent = 0
  let response
  const responded = new Promise((resolve) => {
    socket.once('data', (data) =>
      resolve((response = { status: Number(data.toString().split(' ')[1]), sent })),
    )
    socket.once('close', resolve)
  })
  const goesOn = () => !socket.destroyed && (toTheEnd || !response)
  for (; sent < 1024 && goesOn(); sent++) {
    const written = new Promise((resolve) => socket.write(piece, () => setImmediate(resolve)))
    await (toTheEnd ? written : Promise.race([written, responded]))
  }
  await responded
  socket.destroy()
  return response ?? { status: 'closed', sent }
}

describe('a server with a heap of 128 MB', () => {
  let child
  let origins
  let errors = ''
  const ask = async () => (child.send('report'), (await once(child, 'message'))[0])

  before(async () => {
    const program = new URL('large-body-server.js', import.meta.url)
    child = fork(program, streaming, {
      execArgv: ['--max-old-space-size=128'],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    })
    child.stderr.on('data', (data) => (errors += data))
    origins = (await once(child, 'message'))[0]
  })
  after(() => child.kill())

  for (const framework of streaming) {
    it(`rejects 1 GB at once on ${framework}, with or without Content-Length`, async () => {
      const measured = await upload(
        origins[framework],
        `Content-Length: ${1024 * MEGABYTE}`,
        SPACES,
      )
      const chunked = await upload(origins[framework], 'Transfer-Encoding: chunked', CHUNK)
      // hapi hangs up after its response, which a client that is still writing may then never read.
      for (const { status } of [measured, chunked])
        expect(status).to.be.oneOf(framework === 'hapi' ? [413, 'closed'] : [413])
      expect(Math.max(measured.sent, chunked.sent)).to.be.below(100)
    })

    it(`outlives a client that hangs up on ${framework}`, async () => {
      const socket = open(origins[framework], 'Content-Length: 100')
      await once(socket.end('[1]').resume(), 'close')
      expect(await send(origins[framework], json('[1, 2]'))).to.include({ status: 200, body: 2 })
    })
  }

  it('holds nothing of an upload that goes on after its response', async () => {
    const before = await ask()
    for (const framework of ['node:http', 'Hono']) {
      const response = await upload(origins[framework], 'Transfer-Encoding: chunked', CHUNK, {
        toTheEnd: true,
      })
      expect(response.status).to.equal(413)
    }
    expect((await ask()).peak - before.peak).to.be.below(200 * MEGABYTE)
  })

  it('stops decompressing gzip at the limit', async () => {
    const packed = gzipSync(Buffer.alloc(400 * MEGABYTE))
    expect(packed.length).to.be.below(MEGABYTE)
    const before = await ask()
    const response = await send(origins['node:http'], json(packed, { 'content-encoding': 'gzip' }))
    expect(response.status).to.equal(413)
    expect((await ask()).peak - before.peak).to.be.below(200 * MEGABYTE)
  })

  it('rejects a megabyte of nesting, and an encoding that it cannot undo', async () => {
    const nested = '['.repeat(500_000) + ']'.repeat(500_000)
    expect((await send(origins.Hono, json(nested))).body.detail).to.include('128 levels')
    const response = await send(origins.Hono, json('[]', { 'content-encoding': 'br' }))
    expect([response.status, response.headers['accept-encoding']]).to.eql([415, 'gzip, deflate'])
  })

  it('has called the function for the good requests alone, and logged nothing', async () => {
    expect((await ask()).lengths.filter((length) => length !== 2)).to.eql([])
    expect(errors).to.equal('')
  })
})

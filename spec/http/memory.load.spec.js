// Requests within the limits that are cut up, or escaped, so as to take the most memory.

import { expect } from 'chai'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { form, send } from './endpoint-requests.js'

const MEGABYTE = 2 ** 20
const filled = (megabytes, piece) => Buffer.alloc(megabytes * MEGABYTE, piece, 'latin1')
const between = (start, bytes, end = '') =>
  Buffer.concat([Buffer.from(start), bytes, Buffer.from(end)])

const field = (key, bytes) => form(between(`${key}=`, bytes))
const multipart = (body) => ({
  headers: { 'content-type': 'multipart/form-data; boundary=B' },
  body,
})
const part = (head, bytes) =>
  multipart(
    between(`--B\r\nContent-Disposition: form-data; ${head}\r\n\r\n`, bytes, '\r\n--B--\r\n'),
  )

describe('a server with a heap of 256 MB', function () {
  this.timeout(120_000)
  // One reads a Node stream, and the other a web stream.
  const FRAMEWORKS = ['node:http', 'Fetch']
  let child
  let origins

  before(async () => {
    const program = new URL('small-heap-server.js', import.meta.url)
    child = fork(program, FRAMEWORKS, { execArgv: ['--max-old-space-size=256'] })
    origins = (await once(child, 'message'))[0]
  })
  after(() => child.kill())

  const post = async (path, sent) => (await send(origins['node:http'] + path, sent)).body

  // Each has the response where the user has raised the limit: the sizes, or the error.
  for (const [name, create, raised] of [
    ['10 MB of a+a+…', () => field('text', filled(10, 'a+')), [0, 10 * MEGABYTE, 0]],
    ['30 MB of +', () => field('text', filled(30, '+')), [0, 30 * MEGABYTE, 0]],
    ['30 MB of escapes that are not UTF-8', () => field('text', filled(30, '%FF')), /no UTF-8/],
    ['20 MB of items', () => field('items', filled(20, 'a,')), /at most 10000 pairs/],
    ['20 MB of blank items', () => field('items', filled(20, ',')), [0, 0, 0]],
    ['a part with 20 MB of items', () => part('name=items', filled(20, 'a,')), /10000 pairs/],
    ['a text part of 30 MB of 0xFF', () => part('name=text', filled(30, '\xFF')), /no UTF-8/],
    [
      'the same in ISO-8859-1',
      () => part('name=text\r\nContent-Type: text/plain; charset=latin1', filled(30, '\xFF')),
      [0, 30 * MEGABYTE, 0],
    ],
  ]) {
    it(`rejects ${name} beside a file, and outlives it under a raised limit`, async () => {
      const sent = create()
      expect(await post('/upload', sent)).to.include({
        status: 413,
        detail: 'The text fields of the form must be at most 1048576 bytes',
      })
      const body = await post('/raised', sent)
      if (Array.isArray(raised)) expect(body).to.eql(raised)
      else expect(body.detail).to.match(raised)
    })
  }

  it('outlives a key of 30 MB that may be a near miss', async () => {
    expect(await post('/raised', form(filled(30, 'a_')))).to.eql([0, 0, 0])
  })

  it('reads a file of 30 MB whose every line begins like the boundary', async () => {
    const sent = part('name=file; filename=a', filled(30, '\r\n--B-'))
    expect(await post('/upload', sent)).to.eql([30 * MEGABYTE, 0, 0])
  })

  it('rejects 30 MB of empty parts', async () => {
    const { detail } = await post('/upload', multipart(filled(30, '--B\r\n')))
    expect(detail).to.include('at most 10000 pairs')
  })

  for (const framework of FRAMEWORKS) {
    it(`reads three JSON bodies of 1 MB at once, in chunks of one byte, on ${framework}`, async () => {
      const head = `POST /json HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Type: application/json\r\nTransfer-Encoding: chunked\r\n\r\n`
      const request = `${head}1\r\n"\r\n${'1\r\na\r\n'.repeat(1_000_000)}1\r\n"\r\n0\r\n\r\n`
      const sockets = [1, 2, 3].map(() => connect(new URL(origins[framework]).port, '127.0.0.1'))
      for (const socket of sockets) socket.write(request)
      for (const response of await Promise.all(sockets.map(text)))
        expect(response).to.match(/^HTTP\/1.1 200 [^]*\b1000000\b/)
    })
  }
})

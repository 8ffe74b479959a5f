// One table of responses and of ill-behaved clients, for every framework that has a socket.

import { expect } from 'chai'
import { fork } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { rejectionOf } from '../../support/errors.js'
import { clientOf } from './client.js'
import { ORIGIN, PAGE, setups } from './setups.js'

const JSON_BODY = { 'content-type': 'application/json' }
const SENDERS = ['endpoint', 'respondsJSON']

/** What a browser and a cache make of a response's headers. */
function meaningOf({ headers }) {
  const cookies = (headers['set-cookie'] ?? []).map((line) => line.split(';')[0].split('='))
  const varies = headers.vary?.toLowerCase().split(/\s*,\s*/) ?? []
  return {
    cookies: Object.fromEntries(cookies),
    cache: headers['cache-control'],
    varies: new Set(varies.filter((name) => name !== 'accept-encoding')),
    allows: headers['access-control-allow-origin'],
  }
}

const MEANT = {
  bare: {
    cookies: { session: 'new' },
    cache: 'no-store',
    varies: new Set(['accept-language']),
    allows: undefined,
  },
  behind: {
    cookies: { session: 'new', seen: '1' },
    cache: 'no-store',
    varies: new Set(['accept-language', 'origin']),
    allows: ORIGIN,
  },
}

let lastRun = 0

function itHoldsTheTable(server, name, mode) {
  let client
  let id
  beforeEach(() => {
    client = clientOf(server.origins[name][mode], setups[name].http2)
    id = ++lastRun
  })
  afterEach(() => client.close())

  async function until(key) {
    for (let tries = 0; !(await server.runOf(id))[key]; tries++) {
      expect(tries, `tries until ${key}`).to.be.below(500)
      await sleep(5)
    }
  }

  /** How many chunks have been made, once no more are. */
  async function chunksAtRest() {
    for (let before, chunks; ; before = chunks) {
      ;({ chunks } = await server.runOf(id))
      if (chunks === before) return chunks
      await sleep(40)
    }
  }

  /** hapi hangs up after its response, which a client that is still writing may then never read. */
  async function expectTooLarge(asked) {
    const { status, code } = await asked.catch((error) => error)
    expect(status ?? code).to.be.oneOf(name === 'hapi' ? [413, 'EPIPE', 'ECONNRESET'] : [413])
  }

  it('rejects a megabyte of wrong items', async () => {
    const body = JSON.stringify(Array(520_000).fill(1))
    expect((await client.ask('/texts', { headers: JSON_BODY, body })).status).to.equal(400)
  })

  it('merges the headers of a value, a Response and an error as a native handler does', async () => {
    const native = mode === 'behind' ? await client.ask('/native') : undefined
    if (native) expect(meaningOf(native)).to.eql(MEANT.behind)

    for (const path of ['/page', '/endpoint-response', '/respondsJSON-response']) {
      const reply = await client.ask(path)
      expect(meaningOf(reply), path).to.eql(MEANT[mode])
      expect(JSON.parse(reply.text), path).to.eql(PAGE)
      if (native)
        expect(reply.headers['content-encoding'], path).to.equal(native.headers['content-encoding'])
    }
    expect(meaningOf(await client.ask('/rejected'))).to.eql(MEANT[mode])
  })

  if (mode === 'behind') {
    it('keeps the headers of middleware beside the value of respondsJSON', async () => {
      const reply = await client.ask('/respondsJSON-page')
      expect(JSON.parse(reply.text)).to.eql(PAGE)
      expect(meaningOf(reply)).to.eql({
        cookies: { session: 'old', seen: '1' },
        cache: setups[name].cacheByDefault ?? 'public',
        varies: new Set(['origin']),
        allows: ORIGIN,
      })
    })
  }

  for (const sender of SENDERS) {
    it(`${sender} passes on what fetch has unpacked`, async () => {
      expect(JSON.parse((await client.ask(`/${sender}-fetched`)).text)).to.eql(PAGE)
    })

    it(`${sender} responds 500 for a stream that fails before its first byte`, async () => {
      for (const [path, method] of [
        ['missing', 'GET'],
        ['missing', 'HEAD'],
        ['stillborn', 'GET'],
      ]) {
        const { status, headers } = await client.ask(`/${sender}-${path}`, { method })
        expect(status, `${method} ${path}`).to.equal(500)
        expect(headers['cache-control']).not.to.equal('max-age=3600')
      }
    })

    it(`${sender} breaks the response off if a stream fails midway`, async () => {
      expect((await rejectionOf(client.ask(`/${sender}-broken`))).code).to.be.oneOf([
        'ECONNRESET',
        'ERR_HTTP2_STREAM_ERROR',
      ])
    })

    it(`${sender} responds to HEAD of a stream with no length, and closes it`, async () => {
      const { status, headers } = await client.ask(`/${sender}-endless?id=${id}`, {
        method: 'HEAD',
      })
      expect([status, headers['content-length']]).to.eql([200, setups[name].lengthOfHead])
      await until('isClosed')
      expect((await server.runOf(id)).chunks).to.equal(1)
    })

    it(`${sender} closes a stream whose client leaves before the first chunk`, async () => {
      const { leave } = client.open(`/${sender}-slow?id=${id}`)
      await until('isStarted')
      leave()
      await until('isClosed')
      expect((await server.runOf(id)).chunks).to.be.below(100)
    })
  }

  for (const path of ['/endpoint-endless', '/endpoint-wrapped', '/respondsJSON-piped']) {
    it(`${path} keeps pace with a client that stalls, goes on, and leaves`, async () => {
      const { head, leave } = client.open(`${path}?id=${id}`, { headers: setups[name].toKeepPace })
      const { stream } = await head
      const stalled = await chunksAtRest()
      expect(stalled).to.be.below(500)

      // A client that read at full speed might have it all before it could leave.
      stream.on('error', () => {})
      while ((await server.runOf(id)).chunks === stalled) stream.read()
      leave()
      await until('isClosed')
      expect((await server.runOf(id)).chunks).to.be.below(2000)
    })
  }

  it('responds 304 in place of a file that is missing', async () => {
    const paths = ['/endpoint-missing?status=304']
    if (setups[name].setStatus) paths.push('/respondsJSON-unchanged')
    for (const path of paths)
      expect(await client.ask(path), path).to.include({ status: 304, text: '' })
  })

  it('outlives HEAD of a missing file that a sync handler returns', async () => {
    const { status } = await client.ask('/respondsJSON-sync', { method: 'HEAD' })
    // Such a handler returns its `Response` at once, where the framework takes one.
    expect(status).to.equal(/Hono|Fetch|h3 2|Elysia/.test(name) ? 200 : 500)
    expect((await client.ask('/page')).status).to.equal(200)
  })

  it('passes on a server-sent event while the generator waits for the next', async () => {
    for (const sender of SENDERS) {
      const { head, leave } = client.open(`/${sender}-events`)
      const { stream } = await head
      stream.on('error', () => {})
      expect(String(await once(stream, 'data')), sender).to.equal('data: hello\n\n')
      leave()
    }
  })

  for (const greets of [false, true]) {
    it(`aborts the signal of a generator that waits ${greets ? 'after' : 'before'} its first chunk`, async () => {
      const { leave } = client.open(`/waiting?id=${id}&greets=${greets}`)
      await until('isStarted')
      leave()
      await until('isClosed')
    })
  }

  it('does not abort the signal of a request that gets its response', async () => {
    expect((await client.ask(`/signal?id=${id}`)).status).to.equal(204)
    client.close()
    await sleep(10)
    expect(await server.runOf(id)).to.eql({ chunks: 0 })
  })

  it('does not run the function for a form that is cut', async () => {
    const type = { 'content-type': 'application/x-www-form-urlencoded' }
    for (const headers of [type, { ...type, 'content-length': 11 }]) {
      const { outgoing, leave } = client.open(`/pay?id=${id}`, { method: 'POST', headers })
      await new Promise((resolve) => outgoing.write('amount=1', resolve))
      await sleep(15)
      leave()
    }
    await client.ask(`/pay?id=${id}-whole`, { headers: type, body: 'amount=1000' })
    expect(await server.runOf(`${id}-whole`)).to.include({ amount: 1000 })
    expect(await server.runOf(id)).to.eql({})
  })

  it('reads a gzipped body of 100 KB, and rejects one that unpacks to too much', async () => {
    const texts = Array.from({ length: 3000 }, () => randomBytes(32).toString('hex'))
    const headers = { ...JSON_BODY, 'content-encoding': 'gzip' }
    const body = gzipSync(JSON.stringify(texts))
    expect(await client.ask('/texts', { headers, body })).to.include({ status: 200, text: '3000' })
    await expectTooLarge(client.ask('/small', { headers, body }))
  })

  it('leaves the connection closed or usable after 413 for a chunked body', async () => {
    const body = JSON.stringify('a'.repeat(300_000))
    await expectTooLarge(client.ask('/small', { headers: JSON_BODY, body }))
    expect((await client.ask('/small', { headers: JSON_BODY, body: '1' })).status).to.equal(200)
  })
}

/** Starts a process that serves these setups. */
function describeServer(names) {
  describe(`a server with a heap of 256 MB, for ${names.length > 1 ? 'the frameworks' : names[0]}`, () => {
    const server = {}
    let child
    let printed = ''

    before(async function () {
      this.timeout(60_000)
      const execArgv = [
        '--max-old-space-size=256',
        ...process.execArgv.filter((flag) => flag.startsWith('--disallow')),
      ]
      child = fork(new URL('server.js', import.meta.url), names, {
        execArgv,
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      })
      child.stderr.on('data', (data) => (printed += data))
      const ended = once(child, 'close').then(() =>
        expect.fail(`It has ended:\n${printed.slice(-2000)}`),
      )
      const nextMessage = async () => (await Promise.race([once(child, 'message'), ended]))[0]
      server.origins = await nextMessage()
      server.runOf = async (id) => {
        child.send(id, () => {})
        // A spec that has timed out may have left a question behind.
        for (;;) {
          const reply = await nextMessage()
          if (reply.id === id) return reply.run
        }
      }
    })
    after(() => child.kill())

    for (const name of names) {
      describe(`${name}, bare`, () => itHoldsTheTable(server, name, 'bare'))
      if (setups[name].native)
        describe(`${name}, behind middleware`, () => itHoldsTheTable(server, name, 'behind'))
    }

    describe('at the end', () => {
      it('is alive, and has logged no client that left and no warning', async () => {
        expect(await server.runOf('none')).to.eql({})
        expect(/.*(?:AbortError|Warning).*/.exec(printed)?.[0]).to.equal(undefined)
      })
    })
  })
}

const isApart = (name) => setups[name].options?.overrideGlobalObjects
describeServer(Object.keys(setups).filter((name) => !isApart(name)))
describeServer(Object.keys(setups).filter(isApart))

import { expect } from 'chai'
import express from 'express'
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import OpenAI from 'openai'
import PCancelable from 'p-cancelable'
import {
  codecoration,
  decoration,
  deferred,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import sinon from 'sinon'
import { raise, rejectionOf, thrownBy } from '../support/errors.js'
import { listen } from '../support/server.js'

const refusal = new Error('refused')
const refusing = predecoration(() => raise(refusal))
const doubled = predecoration((call) => call.args.map((n) => n * 2))
const command = [process.execPath, ['--print', '1']]

describe("under Node's promisify", () => {
  const refusals = {
    pre: refusing,
    beneath: pipeline(
      predecoration(() => {}),
      refusing,
    ),
    deferred: deferred(() => () => raise(refusal)),
    'by name': predecoration(({ named }) => named.file === process.execPath && raise(refusal)),
  }
  for (const [kind, decorator] of Object.entries(refusals)) {
    it(`a function with a promise form of its own is still rejected: ${kind}`, () => {
      expect(thrownBy(() => promisify(decorator(execFile))(...command))).to.equal(refusal)
    })
  }

  it('a harmless hook leaves the special result as it was', async () => {
    const harmless = pipeline(
      predecoration(() => {}),
      postdecoration((result) => result),
    )
    const running = promisify(harmless(execFile))(...command)
    expect(running.child.pid).to.be.above(0)
    expect(await running).to.eql({ stdout: '1\n', stderr: '' })
    expect(await promisify(harmless(setTimeout))(1, 'value')).to.equal('value')
  })

  it('both forms share their state, and a promisified function keeps its hooks', async () => {
    const counted = predecoration((call) => call.answer(++call.state.calls), {
      state: () => ({ calls: 0 }),
    })(execFile)
    expect([counted(), promisify(counted)(), counted()]).to.eql([1, 2, 3])
    expect(await promisify(doubled(promisify((n, done) => done(null, n))))(2)).to.equal(4)
  })
})

const waiting = {
  post: postdecoration((result) => result),
  error: errordecoration(() => {}),
  co: codecoration(function* (call) {
    return yield* call
  }),
}
waiting.all = pipeline(waiting.post, waiting.co, waiting.error, waiting.post)

for (const [kind, decorator] of Object.entries(waiting)) {
  describe(`a promise with members of its own, under a hook that waits: ${kind}`, () => {
    it('can be cancelled, cold and hot', async () => {
      const onCancel = sinon.spy()
      const download = decorator(
        () => new PCancelable((resolve, reject, register) => register(onCancel)),
      )
      for (let count = 1; count <= 1010; count++) {
        const promise = download()
        promise.cancel()
        expect([promise.isCanceled, onCancel.callCount]).to.eql([true, count])
        expect((await rejectionOf(promise)).name).to.equal('CancelError')
      }
    })

    it("answers withResponse of OpenAI's client, for a failure too", async () => {
      const server = await listen((request, response) =>
        response
          .writeHead(request.url.endsWith('/known') ? 200 : 404, {
            'content-type': 'application/json',
          })
          .end('{"id":"known"}'),
      )
      try {
        const client = new OpenAI({ apiKey: 'none', baseURL: server.origin, maxRetries: 0 })
        const retrieve = decorator((id) => client.models.retrieve(id))
        const { data, response } = await retrieve('known').withResponse()
        expect([data.id, response.status, (await retrieve('known')).id]).to.eql([
          'known',
          200,
          'known',
        ])
        expect((await rejectionOf(retrieve('other').withResponse())).status).to.equal(404)
      } finally {
        await server.close()
      }
    })
  })
}

describe("a promise's members", () => {
  it('are live, and one that returns the promise returns the one with the hooks', async () => {
    const inner = Object.assign(Promise.resolve(1), {
      progress: 0,
      on() {
        return this
      },
    })
    const outer = postdecoration((n) => n + 1)(() => inner)()
    outer.progress = 5
    expect([inner.progress, outer.progress, await outer.on('progress')]).to.eql([5, 5, 2])
  })

  it('are not kept for a lazy thenable, which has been run', () => {
    expect(waiting.post(() => ({ then() {}, limit() {} }))().limit).to.equal(undefined)
  })
})

describe("beside sinon's spies", () => {
  it('the hook runs once, in either order, and after a restore', () => {
    const beneath = sinon.spy((n) => n)
    const owner = { above: doubled((n) => n), beneath: doubled(beneath) }
    const above = sinon.spy(owner, 'above')
    expect([owner.above(1), owner.beneath(1), above.args, beneath.args]).to.eql([
      2,
      2,
      [[1]],
      [[2]],
    ])
    above.restore()
    expect(owner.above(1)).to.equal(2)
  })
})

describe('the fixes for the limits', () => {
  it('an app that Express calls through its handle keeps its hooks behind an arrow', async () => {
    const inner = express().get('/', (req, res) => res.send('reached'))
    const guard = decoration(({ args: [, res] }) => res.status(403).end())
    const app = express()
      .use('/limit', guard(inner))
      .use(
        '/cure',
        guard((req, res, next) => inner(req, res, next)),
      )
    const server = await listen(app)
    try {
      expect([(await server.get('/limit')).status, (await server.get('/cure')).status]).to.eql([
        200, 403,
      ])
    } finally {
      await server.close()
    }
  })

  it('a class that tests new.target or makes its own kind works by its prototype and its name', () => {
    const Shape = doubled(
      class {
        constructor(size) {
          this.size = size
          this.tests = [new.target === Shape, new.target.prototype === Shape.prototype]
        }
        copies() {
          return [new this.constructor(1).size, new Shape(1).size]
        }
      },
    )
    expect([new Shape(1).tests, new Shape(1).copies()]).to.eql([
      [false, true],
      [1, 2],
    ])
  })
})

// What the client is told has failed is not committed.

import { PGlite } from '@electric-sql/pglite'
import { expect } from 'chai'
import { endpoint, HttpError } from 'predecorate/http'
import { inject, provider, scoped } from 'predecorate/inject'
import { mapResult } from 'predecorate/results'
import { z } from 'zod'
import { rejectionOf } from '../support/errors.js'
import { listen } from '../support/server.js'
import { responseOf } from './response-of.js'

describe('a transaction inside an endpoint', function () {
  this.timeout(30_000)
  let db
  before(async () => await (db = await PGlite.create()).exec('create table rows (n int)'))
  afterEach(() => db.exec('delete from rows'))
  after(() => db.close())

  const count = async () => (await db.query('select * from rows')).rows.length
  const returns = z.object({ id: z.number() })
  const scope = scoped((use) => db.transaction(use))
  const forms = {
    'a scoped provider': provider(scope),
    'an outermost one': provider(async () => scope, { lifetime: 'outermost' }),
    'a generator': provider(async function* () {
      await db.exec('begin')
      try {
        yield db
        await db.exec('commit')
      } catch (error) {
        await db.exec('rollback')
        throw error
      }
    }),
  }

  for (const [form, tx] of Object.entries(forms)) {
    const writing = (result, config, ...outside) =>
      endpoint.use(...outside, inject({ tx }))(config)(async ({ tx }) => {
        await tx.query('insert into rows values (1)')
        return result
      })

    it(`is rolled back by an error that is returned, with ${form}`, async () => {
      const handler = writing(new HttpError(409), {}, mapResult(String))
      expect((await responseOf(handler)).status).to.equal(409)
      expect((await rejectionOf(handler.direct())).status).to.equal(409)
      expect(await count()).to.equal(0)
    })

    it(`is rolled back by a result that fails returns, with ${form}`, async () => {
      const handler = writing({ id: 'a' }, { returns })
      expect((await rejectionOf(responseOf(handler))).code).to.equal('BAD_RESULT')
      expect((await rejectionOf(handler.direct())).code).to.equal('BAD_RESULT')
      expect(await count()).to.equal(0)
    })

    it(`commits a good result, with ${form}`, async () => {
      const handler = writing({ id: 1, secret: 2 }, { returns: returns.refine(async () => true) })
      expect([(await responseOf(handler)).body, await count()]).to.eql([{ id: 1 }, 1])
    })

    it(`leaves a result to the hook that will replace it, with ${form}`, async () => {
      const handler = writing(
        7,
        { returns },
        mapResult((id) => ({ id })),
      )
      expect([(await responseOf(handler)).body, await count()]).to.eql([{ id: 7 }, 1])
    })
  }

  it('is rolled back by a returned error with a plain provider too', async () => {
    const handler = endpoint.use(inject({ tx: scope }))()(async ({ tx }) => {
      await tx.query('insert into rows values (1)')
      return new HttpError(409)
    })
    expect([(await responseOf(handler)).status, await count()]).to.eql([409, 0])
  })

  it('sends what a teardown has added, and lets a plain one complete the result', async () => {
    function* flushing() {
      const entity = {}
      yield entity
      entity.id = 1
    }
    const sentWith = async (entity, schema) =>
      (
        await responseOf(
          endpoint.use(inject({ entity }))({ returns: schema })(({ entity }) => entity),
        )
      ).body
    expect(await sentWith(flushing, returns)).to.eql({ id: 1 })
    expect(await sentWith(provider(flushing), returns.partial())).to.eql({ id: 1 })
  })

  it("has no say in the result of a function that is given the endpoint's values", async () => {
    const inner = inject({ tx: scope })(({ tx }) => tx && new Error('a value'))
    const handler = endpoint({ returns: z.string() })(
      async (values) => (await inner(values)).message,
    )
    expect((await responseOf(handler)).body).to.equal('a value')
  })

  it('commits for a function that has responded by itself', async () => {
    let res
    const handler = endpoint.use(inject({ tx: provider(scope) }))({ returns })(async ({ tx }) => {
      await tx.query('insert into rows values (1)')
      res.end('own')
    })
    const server = await listen((request, response) => handler(request, (res = response)))
    try {
      expect([(await server.get('/')).body, await count()]).to.eql(['own', 1])
    } finally {
      await server.close()
    }
  })
})

describe('a provider that returns an error', () => {
  const error = new HttpError(401)
  const makes = {
    'at once': [() => error],
    later: [async () => error],
    'for the app': [() => error, { lifetime: 'app' }],
  }
  for (const [when, [make, config]] of Object.entries(makes)) {
    it(`has thrown it, ${when}`, async () => {
      const guard = provider(make, config)
      const handler = endpoint.use(inject({ guard }))()(() => 'private')
      for (let call = 0; call < 1100; call++)
        expect((await responseOf(handler)).status).to.equal(401)
    })
  }

  it('differs from a plain one, whose value it may be', () => {
    expect(inject({ last: () => error })(({ last }) => last)()).to.equal(error)
  })
})

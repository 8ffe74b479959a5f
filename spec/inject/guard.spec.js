import { expect } from 'chai'
import { layersOf, pipeline, predecoration } from 'predecorate'
import { bearer, endpoint, HttpError, openapi } from 'predecorate/http'
import { guard, inject, override, provider } from 'predecorate/inject'
import sinon from 'sinon'
import { responseOf } from '../http/response-of.js'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'
import { heated } from '../support/hot.js'

const denied = new Error('denied')
const user = provider((call) => call.args[0])
const admin = guard({ user }, ({ user }) => {
  if (user !== 'admin') throw denied
})

describe('a guard', () => {
  it('rejects a call by throwing, and adds no argument, hot or cold', () => {
    const targets = [(...args) => args, Array.of.bind(Array)]
    for (const fn of targets.flatMap((target) => [
      admin(target),
      heated(admin(target), 'admin', 7),
    ])) {
      expect(fn('admin', 7)).to.eql(['admin', 7])
      expect(thrownBy(() => fn('guest', 7))).to.equal(denied)
    }
  })

  it('waits for an async check, which also gets the call', async () => {
    const owner = guard({}, async (_, { named }) => void (named.id === 1 || raise(denied)))
    const remove = owner((id) => `removed ${id}`)
    expect([await remove(1), await rejectionOf(remove(2))]).to.eql(['removed 1', denied])
  })

  it('lets no one in where its check returns a value', async () => {
    const fn = sinon.fake()
    for (const value of [true, false, null, 0]) {
      expectMisuse(guard({}, () => value)(fn), 'BAD_HOOK', 'returned a value', 'must throw')
      expect(await rejectionOf(guard({}, async () => value)(fn)())).to.include({ code: 'BAD_HOOK' })
    }
    expectMisuse(guard({}, function* () {})(fn), 'BAD_HOOK')
    expect(thrownBy(guard({}, () => denied)(fn))).to.equal(denied)
    expect(fn.called).to.equal(false)
  })

  it('shares its dependencies with the injects of its stack, in either order', () => {
    for (const wrap of [provider, (factory) => factory]) {
      let count = 0
      const id = wrap(() => ++count)
      const seen = []
      const noting = guard({ id }, (values) => void seen.push(values.id))
      const fn = pipeline(noting, inject({ id }), noting)((options) => seen.push(options.id))
      fn()
      fn()
      expect(seen).to.eql([1, 1, 1, 2, 2, 2])
    }
  })

  it('runs for each use, so a hook between two cannot smuggle an argument past it', () => {
    const positive = guard({}, (_, { args }) => void (args[0] > 0 || raise(denied)))
    const fn = pipeline(
      positive,
      predecoration(() => [-1]),
      positive,
    )((n) => n)
    expect(thrownBy(() => fn(1))).to.equal(denied)
    expect(layersOf(fn).map(({ name }) => name)).to.eql(['guard', 'predecoration', 'guard'])
  })

  it('guards methods, inherited ones too, under their own names', () => {
    class Store {
      remove() {}
    }
    class Users extends Store {}
    guard({}, (_, { name }) => raise(name)).methods(['remove'], { inherited: true })(Users)
    expect(thrownBy(() => new Users().remove())).to.equal('remove')
  })

  it('has its credentials read and documented by an endpoint', async () => {
    const token = bearer()
    const GET = endpoint.use(
      guard({ token }, (values) => void (values.token === 'good' || raise(new HttpError(403)))),
    )()(() => 'private')
    const statusFor = async (authorization) =>
      (await responseOf(GET, '/', { headers: { authorization } })).status
    expect(await Promise.all(['', 'Bearer bad', 'Bearer good'].map(statusFor))).to.eql([
      401, 403, 200,
    ])
    const document = openapi({ '/': { GET } }, { info: { title: 'A', version: '1' } })
    expect(document.paths['/'].get.security).to.eql([{ bearer: [] }])

    expect((await rejectionOf(GET.direct())).message).to.include('override(provider')
    expect(
      await override(
        token,
        () => 'good',
        () => GET.direct(),
      ),
    ).to.equal('private')
    expectMisuse(guard({ token }, Boolean)(Boolean), 'BAD_CALL', 'endpoint.use(guard(')
  })

  it('rejects wrong params at once', () => {
    expectMisuse(() => guard(() => {}), 'BAD_PARAMS', 'guard({ user }')
    expectMisuse(() => guard({ user }), 'BAD_PARAMS', 'and a check')
    expectMisuse(() => guard({ user: 'ada' }, () => {}), 'BAD_PARAMS', '"user" must be a function')
  })
})

import { expect } from 'chai'
import { endpoint, HttpError } from 'predecorate/http'
import sinon from 'sinon'

const request = (init) => new Request('http://localhost/', init)

describe('response', () => {
  afterEach(() => sinon.restore())

  it('has one signal, which is aborted with the request', async () => {
    const client = new AbortController()
    const sent = request({ signal: client.signal })
    const handler = endpoint()(({ response }) => {
      const { signal } = response
      const before = signal.aborted
      client.abort()
      return [before, signal.aborted, signal === response.signal]
    })
    expect(await (await handler(sent)).json()).to.eql([false, true, true])
  })

  it('makes no signal unless it is read', async () => {
    const sent = request()
    const made = sinon.spy(globalThis, 'AbortController')
    const asked = sinon.spy(() => AbortSignal.abort())
    Object.defineProperty(sent, 'signal', { get: asked })
    const quiet = endpoint()(({ response }) => response.status)
    await Promise.all([quiet(sent), quiet.direct(), quiet.direct({ response: { status: 200 } })])
    expect([made.callCount, asked.callCount]).to.eql([0, 0])

    const reading = endpoint()(({ response }) => response.signal.aborted)
    expect(await reading.direct()).to.equal(false)
    expect(made.callCount).to.equal(1)
    expect(await (await reading(sent)).json()).to.equal(true)
  })

  it('is completed where a direct call passes only a part of it', async () => {
    const { direct } = endpoint({ status: 201 })(({ response }) => {
      response.headers.set('x-aborted', response.signal.aborted)
      return response.status++
    })
    const cancelled = { signal: AbortSignal.abort() }
    expect(await direct({ response: cancelled })).to.equal(201)
    expect([cancelled.status, cancelled.headers.get('x-aborted')]).to.eql([202, 'true'])
    const plain = { status: 200, headers: new Headers() }
    await direct({ response: plain })
    expect(plain.headers.get('x-aborted')).to.equal('false')
  })

  it('can be copied, and given other headers', async () => {
    const copying = endpoint()(({ response }) => ({ ...response }).headers.set('x-a', '1'))
    expect((await copying(request())).headers.get('x-a')).to.equal('1')
    const replacing = endpoint()(({ response }) => {
      response.headers = new Headers({ 'x-a': '2' })
    })
    expect((await replacing(request())).headers.get('x-a')).to.equal('2')
  })

  it('loses its headers when an error is thrown, unless the error is given them', async () => {
    const failing = (optionsFor) =>
      endpoint()(({ response }) => {
        response.headers.append('set-cookie', 'session=1')
        throw new HttpError(409, 'No', optionsFor(response))
      })(request())
    expect((await failing(() => ({}))).headers.getSetCookie()).to.eql([])
    expect((await failing(({ headers }) => ({ headers }))).headers.getSetCookie()).to.eql([
      'session=1',
    ])
  })
})

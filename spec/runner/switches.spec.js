import { expect } from 'chai'
import { errordecoration, postdecoration, predecoration } from 'predecorate'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'

const failure = new Error('failure')
const CALLS = 1100

describe('a function for enabled', () => {
  it('is rejected where it could never say no', () => {
    for (const enabled of [async () => false, function* () {}])
      expectMisuse(() => predecoration(() => {}, { enabled }), 'BAD_CONFIG', 'enabled', 'at once')
    expectMisuse(() => predecoration(() => {}).methods(async () => false), 'BAD_CONFIG', 'async')
  })

  it('is an error where it returns a promise, cold and hot', () => {
    const hook = sinon.spy()
    const enabled = () => Promise.reject(failure)
    const fn = predecoration(hook, { name: 'audit', enabled })(function save() {})
    for (let count = 0; count < CALLS; count++)
      expectMisuse(fn, 'BAD_CONFIG', 'audit on save', 'promise')
    expect(hook.called).to.equal(false)
  })

  for (const builder of [predecoration, postdecoration, errordecoration]) {
    it(`makes an async function reject if it throws, cold and hot: ${builder(() => {}).name}`, async () => {
      const fn = builder(() => {}, { enabled: () => raise(failure) })(async () => {})
      for (let count = 0; count < CALLS; count++) expect(await rejectionOf(fn())).to.equal(failure)
    })
  }

  it('leaves an async post hook on a bound async generator the same cold and hot', async () => {
    async function* letters() {
      yield* 'ab'
    }
    let isOn = true
    const collect = async (items) => [(await items.next()).value]
    const fn = postdecoration(collect, { enabled: () => isOn })(letters.bind(null))
    for (let count = 0; count < CALLS; count++) expect(await fn()).to.eql(['a'])
    isOn = false
    expect((await fn().next()).value).to.equal('a')
  })
})

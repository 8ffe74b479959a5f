import { expect } from 'chai'
import { endpoint } from 'predecorate/http'
import { inject, override, provider } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse } from '../support/errors.js'
import { listen } from '../support/server.js'

const APP = { lifetime: 'app' }
const getter = (value) => inject({ value })((options) => options.value)
const tick = () => new Promise((resolve) => setImmediate(resolve))

describe('override', () => {
  it('reaches dependencies, nested calls and hot functions, until it is undone', () => {
    const user = provider(() => 'real')
    const inner = getter(provider({ user }, (values) => `for ${values.user}`))
    const outer = inject({ user })(({ user }) => [user, inner()])
    for (let call = 0; call < 3000; call++) outer()

    const undo = override(user, () => 'fake')
    expect(outer()).to.eql(['fake', 'for fake'])
    void undo()
    expect(outer()).to.eql(['real', 'for real'])
  })

  it('reaches a real request to a server that is already running', async () => {
    const mailer = provider(() => 'real', APP)
    const server = await listen(endpoint.use(inject({ mailer }))({})(({ mailer }) => ({ mailer })))
    const used = async () => (await server.get('/')).body.mailer
    try {
      expect(await used()).to.equal('real')
      const undo = override(mailer, () => 'fake')
      expect(await used()).to.equal('fake')
      void undo()
      expect(await used()).to.equal('real')
    } finally {
      await server.close()
    }
  })

  it("starts the replacement's dependencies, and none of the real one's", () => {
    const need = sinon.fake()
    const user = provider({ need }, () => 'real')
    override(
      user,
      provider({ name: () => 'fake' }, ({ name }) => name),
    )
    expect([getter(user)(), need.called]).to.eql(['fake', false])
  })

  it('shares the value of a replacement that the call names too, and of its own replacement', () => {
    let count = 0
    const [real, fake] = [provider(() => 0), provider(() => ++count)]
    const both = inject({ real, fake })((options) => options)
    override(real, fake)
    expect(both()).to.eql({ real: 1, fake: 1 })
    override(fake, () => 'other')
    expect(both()).to.eql({ real: 'other', fake: 'other' })
  })

  it('may be undone twice, in any order, and by dispose', () => {
    const [user, again] = [provider(() => 'real'), provider(() => 'again')]
    const get = getter(user)
    const undos = [again, () => 'middle', again].map((fake) => override(user, fake))
    const after = (undo) => (undo(), undo(), get())
    expect([get(), after(undos[0]), after(undos[2]), after(undos[1][Symbol.dispose])]).to.eql([
      'again',
      'again',
      'middle',
      'real',
    ])
  })

  it('keeps the promise of a sync function whose async provider is faked', async () => {
    const user = provider(async () => 'real')
    override(user, () => 'fake')
    expect(await getter(provider({ user }, (values) => values.user))().then(String)).to.equal(
      'fake',
    )
  })

  it('gives a fake the lifetime of the real one', () => {
    for (const [lifetime, expected] of Object.entries({
      call: [1, 2, 3],
      outermost: [1, 1, 2],
      app: [1, 1, 1],
    })) {
      let count = 0
      const id = provider(() => 0, { lifetime })
      override(id, () => ++count)
      const get = getter(id)
      expect([...inject({ id })(({ id }) => [id, get()])(), get()], lifetime).to.eql(expected)
    }
  })

  it('uses no singleton of the real provider meanwhile, and none of the fake afterwards', async () => {
    const log = []
    function* resource(name) {
      log.push(`open ${name}`)
      yield name
      log.push(`close ${name}`)
    }
    const db = provider(() => resource('real'), APP)
    const get = getter(provider({ db }, (values) => resource(`repo of ${values.db}`), APP))

    expect(get()).to.equal('repo of real')
    const undo = override(db, () => resource('fake'))
    expect([get(), get()]).to.eql(['repo of fake', 'repo of fake'])
    void undo()
    expect(get()).to.equal('repo of real')
    await tick()
    expect(log.splice(0).slice(2).join()).to.equal(
      'open fake,open repo of fake,close repo of fake,close fake',
    )

    override(db, () => resource('fake'))
    get()
    await db.close()
    expect(log.slice(2)).to.have.members(
      ['repo of real', 'real', 'repo of fake', 'fake'].map((name) => `close ${name}`),
    )
  })

  it('rejects what cannot be replaced, or cannot replace, and changes nothing', () => {
    const db = provider(() => 'real', APP)
    const user = provider({ db }, (values) => values.db)
    const needing = (need) => provider({ need }, () => 'fake')
    expectMisuse(() => override(() => 0, db), 'BAD_PARAMS', 'wrap it in provider')
    expectMisuse(() => override(undefined, db), 'BAD_PARAMS', 'made provider')
    expectMisuse(() => override(db, 'fake'), 'BAD_PARAMS', '() => fake')
    expectMisuse(
      () =>
        override(
          db,
          needing(() => 0),
        ),
      'BAD_PARAMS',
      'app value',
      '"need"',
    )
    for (const replacement of [db, user, needing(user)])
      expectMisuse(() => override(db, replacement), 'BAD_PARAMS', 'that it replaces')
    expect(getter(user)()).to.equal('real')

    const other = provider(() => 0)
    override(other, needing(user))
    expectMisuse(() => override(user, other), 'BAD_PARAMS', 'that it replaces')
  })
})

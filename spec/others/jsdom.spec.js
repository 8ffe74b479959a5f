import { expect } from 'chai'
import { createRegistry, predecoration } from 'predecorate'
import { raise, thrownBy } from '../support/errors.js'
import { evaluates } from '../support/property.js'

describe('a decorated custom element under jsdom 24', () => {
  let window
  let log
  const logged = predecoration(() => void log.push('hook'))
  before(async function () {
    if (!evaluates) this.skip()
    const { JSDOM } = await import('jsdom')
    window = new JSDOM('<x-badge></x-badge>').window
  })
  beforeEach(() => (log = []))
  after(() => window?.close())

  const elementThat = (act) =>
    class extends window.HTMLElement {
      constructor() {
        super()
        act()
      }
    }

  it('runs its hook when it is upgraded, created and constructed', () => {
    const Badge = logged(elementThat(() => log.push('made')))
    window.customElements.define('x-badge', Badge)
    const all = [
      window.document.querySelector('x-badge'),
      window.document.createElement('x-badge'),
      new Badge(),
    ]
    for (const element of all) expect(element).to.be.instanceOf(Badge)
    expect(log.join()).to.equal('hook,made,hook,made,hook,made')
  })

  it('can be constructed where a decorator below has defined the original', () => {
    const Original = elementThat(() => log.push('made'))
    window.customElements.define('x-original', Original)
    expect(new (logged(Original))().localName).to.equal('x-original')
    expect(log).to.eql(['hook', 'made'])
  })

  it('runs the hooks of a registry once, whichever class has been defined', () => {
    const { all } = createRegistry({ logged })
    const [Beneath, Above] = [1, 2].map(() => elementThat(() => log.push('made')))
    const Live = all(Above)
    window.customElements.define('x-beneath', Beneath)
    window.customElements.define('x-above', Live)
    expect([new (all(Beneath))().localName, new Live().localName]).to.eql(['x-beneath', 'x-above'])
    expect(log.join()).to.equal('hook,made,hook,made')
  })

  it("throws the constructor's own failure, and runs it once", () => {
    const failure = new TypeError('Store is not a constructor')
    const Broken = logged(elementThat(() => (log.push('made'), raise(failure))))
    window.customElements.define('x-broken', Broken)
    expect(thrownBy(() => new Broken())).to.equal(failure)
    expect(log).to.eql(['hook', 'made'])
  })
})

import { expect } from 'chai'
import { DecorationError, deferred, postdecoration } from 'predecorate'

const tagged = postdecoration((text: string, call, tag = 'b') => `<${tag}>${text}`)

describe('a standard decorator', () => {
  it('wraps private methods', () => {
    class Page {
      @tagged #title() {
        return 'title'
      }
      render() {
        return this.#title()
      }
    }
    expect(new Page().render()).to.equal('<b>title')
  })

  it('wraps the function in a field or accessor, topmost outermost', () => {
    class Page {
      text = 'a'
      @tagged('p') @tagged('i') field = () => this.text
      @tagged('p') @tagged('i') accessor held = () => this.text
      @tagged('p') @tagged('i') static shared = () => 'a'
      @tagged('p') @tagged('i') #hidden = () => this.text
      reveal() {
        return this.#hidden()
      }
    }
    for (const page of [new Page(), new Page()]) {
      for (const text of [page.field(), page.held(), Page.shared(), page.reveal()]) {
        expect(text).to.equal('<p><i>a')
      }
    }
  })

  it('wraps a field once for each instance', () => {
    let made = 0
    const counted = deferred((fn) => (made++, () => fn()))
    class Button {
      @counted @counted click = () => {}
      @counted accessor hover = () => {}
    }
    const [a, b] = [new Button(), new Button()]
    expect(a.click).not.to.equal(b.click)
    expect(a.hover).to.equal(a.hover).and.not.equal(b.hover)
    expect(made).to.equal(6)
  })

  it('wraps a function that is assigned to an accessor later', () => {
    class Page {
      @tagged accessor render: (() => string) | undefined
    }
    const page = new Page()
    expect(page.render).to.equal(undefined)
    page.render = () => 'new'
    expect(page.render()).to.equal('<b>new')
  })

  it("runs an accessor's hooks once after it is saved, stubbed and restored", () => {
    class Page {
      @tagged('p') @tagged('i') accessor render = () => 'real'
    }
    const [page, other] = [new Page(), new Page()]
    const saved = page.render
    page.render = () => 'stub'
    expect(page.render()).to.equal('<p><i>stub')
    page.render = other.render = saved
    expect([page.render(), other.render()]).to.eql(['<p><i>real', '<p><i>real'])
  })

  it('rejects a field or accessor that holds no function', () => {
    class Field {
      @tagged size = 5
    }
    class Accessor {
      @tagged accessor size = 5
    }
    expect(() => new Field()).to.throw(DecorationError, 'on size: it must hold a function')
    expect(() => new Accessor()).to.throw(DecorationError, 'on size: it must hold a function')
  })
})

describe('a standard decorator where Symbol.metadata is defined', () => {
  it('keeps the fields of different classes apart, and static ones from the others', () => {
    const provided = 'metadata' in Symbol
    if (!provided) Object.assign(Symbol, { metadata: Symbol('metadata') })
    function define(tag: string) {
      class Page {
        @tagged(tag) @tagged('i') text = () => 'a'
        @tagged('s') @tagged(tag) static text = () => 'a'
      }
      return Page
    }
    const [First, Second] = [define('1'), define('2')]
    if (!provided) Reflect.deleteProperty(Symbol, 'metadata')
    expect([new First().text(), new Second().text(), Second.text()]).to.eql([
      '<1><i>a',
      '<2><i>a',
      '<s><2>a',
    ])
  })
})

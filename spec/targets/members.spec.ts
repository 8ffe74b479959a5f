// Compiled and run under both decorator protocols.

import { expect } from 'chai'
import {
  createRegistry,
  decoration,
  layersOf,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'

const trimmed = predecoration((call) => call.args.map((arg) => arg.trim()))
const tagged = postdecoration((text: string, call, tag = 'b') => `<${tag}>${text}`)

describe('a decorator written with @', () => {
  it('works bare and with params, topmost outermost', () => {
    class Page {
      @tagged @tagged() @tagged('i') @trimmed title(text: string) {
        return text
      }
      @pipeline(tagged, tagged(), tagged('i'), trimmed) piped(text: string) {
        return text
      }
    }
    expect(new Page().title(' a ')).to.equal('<b><b><i>a')
    expect(new Page().piped(' a ')).to.equal('<b><b><i>a')
    expect(layersOf(Page.prototype.title)).to.eql(layersOf(Page.prototype.piped)).and.have.length(4)
  })

  it('keeps this and super, in static methods too', () => {
    class Base {
      greet() {
        return 'hello'
      }
    }
    class Child extends Base {
      static title = 'static'
      who = 'you'
      @tagged override greet() {
        return `${super.greet()} ${this.who}`
      }
      @tagged static describe() {
        return this.title
      }
    }
    expect([new Child().greet(), Child.describe()]).to.eql(['<b>hello you', '<b>static'])
    expect(Object.keys(Child.prototype)).to.eql([])
  })

  it('wraps getters and setters', () => {
    class Note {
      text = ''
      @tagged get html() {
        return this.text
      }
      @trimmed set input(text: string) {
        this.text = text
      }
    }
    const note = new Note()
    note.input = ' a '
    expect(note.html).to.equal('<b>a')
  })

  it("shows hooks the member's name", () => {
    const named = decoration((call) => call.name)
    class Names {
      @named method() {
        return ''
      }
      @named get getter() {
        return ''
      }
    }
    const names = new Names()
    expect([names.method(), names.getter]).to.eql(['method', 'getter'])
  })

  it('keeps an async method async', async () => {
    class Store {
      @tagged async load() {
        return 'row'
      }
    }
    expect(Store.prototype.load.constructor.name).to.equal('AsyncFunction')
    expect(await new Store().load()).to.equal('<b>row')
  })

  it('keeps state for each instance', () => {
    const counted = decoration((call) => ++call.state.count, { state: () => ({ count: 0 }) })
    class Counter {
      @counted next() {
        return 0
      }
    }
    const [a, b] = [new Counter(), new Counter()]
    expect([a.next(), a.next(), b.next()]).to.eql([1, 2, 1])
  })

  it('decorates the chosen methods of a class', () => {
    const italic = tagged('i').methods(true)
    @italic
    class Page {
      static field = () => 'field'
      static kind() {
        return 'page'
      }
      title() {
        return 'title'
      }
      _raw() {
        return 'raw'
      }
    }
    expect([Page.kind(), new Page().title(), new Page()._raw(), Page.field()]).to.eql([
      '<i>page',
      '<i>title',
      'raw',
      'field',
    ])
  })

  it('runs around the construction of a class', () => {
    @trimmed
    class User {
      static count = 0
      login: string
      constructor(login: string) {
        this.login = login
        User.count++
      }
    }
    class Admin extends User {}
    expect(new User(' ada ').login).to.equal('ada')
    expect(new Admin(' root ')).to.be.instanceOf(User).and.include({ login: 'root' })
    expect([User.name, User.count]).to.eql(['User', 2])
  })

  it('follows a registry', () => {
    const registry = createRegistry()
    class Page {
      @registry.all title() {
        return 'title'
      }
    }
    registry.add('tagged', tagged)
    expect(new Page().title()).to.equal('<b>title')
  })
})

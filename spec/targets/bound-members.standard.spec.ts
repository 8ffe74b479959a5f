import { expect } from 'chai'
import { createRegistry, DecorationError, decoration, perInstance } from 'predecorate'
import sinon from 'sinon'

const bound = perInstance((fn) => fn)
const counted = perInstance((fn) => {
  let count = 0
  return () => fn(++count)
})

describe('perInstance under standard decorators', () => {
  it('binds the function in a field or an accessor', () => {
    function read(this: { text: string }) {
      return this.text
    }
    class Page {
      text = 'a'
      @bound field = read as () => string
      @bound accessor held = read as () => string
    }
    const { field, held } = new Page()
    expect([field(), held()]).to.eql(['a', 'a'])
  })

  it('warns once of the properties that a private method or one under registry.all lacks', () => {
    const cancellable = perInstance((fn) => Object.assign(() => fn(), { cancel() {} }))
    const registry = createRegistry({ cancellable })
    class Editor {
      @cancellable #save() {}
      @registry.all load() {}
      @cancellable close() {}
      run() {
        this.#save()
        this.load()
        this.close()
      }
    }
    class Draft extends Editor {
      override close() {
        super.close()
      }
    }
    const warn = sinon.stub(console, 'warn')
    try {
      for (const editor of [new Draft(), new Editor()]) editor.run()
    } finally {
      warn.restore()
    }
    const named = warn.args.map(([message]) => / on (\S+): .* lacks cancel;/.exec(message)?.[1])
    expect(named).to.eql(['#save', 'load'])
  })

  it('rejects a class, and points to its methods', () => {
    expect(() => bound(class Page {})).to.throw(DecorationError, 'write perInstance.methods(…)')
  })

  it('keeps the instances of a private method apart, and says that it cannot bind one', () => {
    class Counter {
      @counted #next(count?: number) {
        return count
      }
      next() {
        return this.#next()
      }
      detached() {
        return this.#next
      }
    }
    const [a, b] = [new Counter(), new Counter()]
    expect([a.next(), a.next(), b.next()]).to.eql([1, 2, 1])
    expect(a.detached()).to.throw(DecorationError, 'make it a field')
  })

  it('leaves the method on the prototype, where frameworks look for it', () => {
    class Page {
      @bound title() {}
    }
    expect(new Page().title).not.to.equal(Page.prototype.title)
    expect(Object.getOwnPropertyDescriptor(Page.prototype, 'title')!.value).to.be.a('function')
  })

  it("leaves a base class's field or a subclass's getter in the method's place", () => {
    const field = () => 'field'
    class Base {
      constructor() {
        Object.assign(this, { title: field })
      }
    }
    class Page extends Base {
      @bound title() {}
      @bound footer() {}
    }
    class Child extends Page {}
    Object.defineProperty(Child.prototype, 'footer', { get: () => field })
    expect(new Child()).to.include({ title: field, footer: field })
  })
})

describe("a field under per: 'function'", () => {
  const state = () => ({ count: 0 })
  const shared = decoration((call) => ++call.state.count, { state, per: 'function' })
  const own = decoration((call) => ++call.state.count, { state })

  it('has one state for all instances, under registry.all too', () => {
    const allShared = createRegistry({ shared }).all
    const allOwn = createRegistry({ own }).all
    class Counter {
      @shared first = () => 0
      @shared accessor second = () => 0
      @allShared third = () => 0
      @allOwn apart = () => 0
    }
    const counts = [new Counter(), new Counter()].map(({ first, second, third, apart }) => [
      first(),
      second(),
      third(),
      apart(),
    ])
    expect(counts).to.eql([
      [1, 1, 1, 1],
      [2, 2, 2, 1],
    ])
  })
})

describe('config.on under standard decorators', () => {
  it('rejects a field or an accessor when the class is defined', () => {
    const onMethods = decoration((call) => call.proceed(), { on: ['method'] })
    const onFields = decoration(() => 'hook', { on: ['field'] })
    function withField() {
      class Page {
        @onMethods field = () => ''
      }
      return Page
    }
    class Note {
      @onFields field = () => ''
      @onFields accessor held = () => ''
    }
    expect(withField).to.throw(DecorationError, 'on field: it cannot decorate a field')
    expect([new Note().field(), new Note().held()]).to.eql(['hook', 'hook'])
  })
})

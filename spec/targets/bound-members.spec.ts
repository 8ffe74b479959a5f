// Compiled and run under both decorator standards.

import { expect } from 'chai'
import {
  createRegistry,
  DecorationError,
  deferred,
  layersOf,
  perInstance,
  pipeline,
  postdecoration,
  predecoration,
  signatureOf,
  type AnyFunction,
} from 'predecorate'
import { inject } from 'predecorate/inject'

/** Like a library's debounce, with `flush` in place of a timer. */
function hold(fn: AnyFunction) {
  let pending: unknown[] | undefined
  const held = (...args: unknown[]) => void (pending = args)
  held.cancel = () => void (pending = undefined)
  held.flush = () => pending && fn(...pending)
  return held
}
const asHeld = (fn: unknown) => fn as ReturnType<typeof hold>

const held = perInstance((fn) => hold(fn), { name: 'held' })
const bound = perInstance((fn) => fn, { name: 'bound' })
const doubled = predecoration((call) => call.args.map((n) => n * 2), { name: 'doubled' })
const tagged = postdecoration((text: string, call, tag = 'b') => `<${tag}>${text}`)

/** A hand-written decorator for either standard, which adds 1 to the argument. */
function incremented(...[method, , descriptor]: any[]): any {
  const inner: AnyFunction = descriptor?.value ?? method
  function wrapper(this: unknown, n: number) {
    return inner.call(this, n + 1)
  }
  if (!descriptor) return wrapper
  descriptor.value = wrapper
}

class Saver {
  saved: unknown[] = []
}

describe('perInstance on a method', () => {
  it("gives each instance the hook's function, with its own members", () => {
    class Editor extends Saver {
      @held save(n: number) {
        this.saved.push(n)
      }
    }
    const [a, b] = [new Editor(), new Editor()]
    a.save(1)
    b.save(2)
    asHeld(b.save).cancel()
    asHeld(a.save).flush()
    asHeld(b.save).flush()
    expect([a.saved, b.saved]).to.eql([[1], []])
    expect(Object.keys(a)).to.eql(['saved'])
    expect(Object.keys(Editor.prototype)).to.eql([])
  })

  it('runs the hook once for each instance, with its params', () => {
    const returned: unknown[] = []
    const plus = perInstance((fn, more: number) => {
      const own = (n: number) => fn(n + more)
      returned.push(own)
      return own
    })
    class Sums {
      @plus(5) of(n: number) {
        return n
      }
    }
    const [a, b] = [new Sums(), new Sums()]
    expect([a.of(1), a.of(2), b.of(3), Sums.prototype.of.call(a, 4)]).to.eql([6, 7, 8, 9])
    expect(returned).to.have.ordered.members([a.of, b.of])
  })

  it('binds the method, which keeps its name and parameters, and stays async', async () => {
    class User {
      login = 'ada'
      @bound async greet(greeting: string, mark = '!') {
        return `${greeting} ${this.login}${mark}`
      }
    }
    const user = new User()
    const { greet } = user
    expect(await greet('hello')).to.equal('hello ada!')
    expect(greet).to.equal(user.greet).and.include({ name: 'greet', length: 1 })
    expect(greet.constructor.name).to.equal('AsyncFunction')
    expect(signatureOf(greet)!.map(({ name }) => name)).to.eql(['greeting', 'mark'])
  })

  it('runs the decorators above and below it, even when it is detached', () => {
    const receivers: unknown[] = []
    const watched = predecoration((call) => void receivers.push(call.self), { name: 'watched' })
    class Editor extends Saver {
      @watched @doubled @held @watched save(n: number) {
        this.saved.push(n)
      }
    }
    const editor = new Editor()
    const { save } = editor
    save(1)
    expect(receivers).to.have.length(1)
    asHeld(save).flush()
    expect(editor.saved).to.eql([2])
    expect(receivers).to.have.ordered.members([editor, editor])
    expect(layersOf(save).map(({ name }) => name)).to.eql(['watched', 'doubled', 'held', 'watched'])
  })

  it("runs another library's decorator above it, below it and between ours", () => {
    class Editor extends Saver {
      @incremented @held above(n: number) {
        this.saved.push(n)
      }
      @held @incremented below(n: number) {
        this.saved.push(n)
      }
      @doubled @incremented @held between(n: number) {
        this.saved.push(n)
      }
    }
    const { above, below, between, saved } = new Editor()
    for (const method of [above, below, between]) {
      method(10)
      asHeld(method).flush()
    }
    expect(saved).to.eql([11, 11, 21])
  })

  it('stacks on itself, and works in a pipeline and inside a deferred hook', () => {
    const planned = deferred((fn) => held(fn))
    const piped = pipeline(doubled, held)
    class Editor extends Saver {
      @bound @held stacked(n: number) {
        this.saved.push(n)
      }
      @piped inPipeline(n: number) {
        this.saved.push(n)
      }
      @planned inHook(n: number) {
        this.saved.push(n)
      }
    }
    const [a, b] = [new Editor(), new Editor()]
    for (const key of ['stacked', 'inPipeline', 'inHook'] as const) {
      a[key](1)
      b[key](5)
      asHeld(b[key]).cancel()
      asHeld(a[key]).flush()
      asHeld(b[key]).flush()
    }
    expect([a.saved, b.saved]).to.eql([[1, 2, 1], []])
  })

  it('never hides an override, and serves super', () => {
    class Base extends Saver {
      @held save(n: number) {
        this.saved.push(n)
      }
    }
    class Plain extends Base {
      override save(n: number) {
        super.save(-n)
      }
    }
    const plain = new Plain()
    plain.save(1)
    plain.save(2)
    expect(plain.save).to.equal(Plain.prototype.save)
    expect(plain.saved).to.eql([])

    class Top {
      name = 'top'
      @bound title() {
        return this.name
      }
    }
    class Middle extends Top {
      override title() {
        return `middle of ${super.title()}`
      }
    }
    class Bottom extends Middle {
      @bound override title() {
        return `bottom of ${super.title()}`
      }
    }
    const { title } = new Bottom()
    expect([title(), title()]).to.eql(Array(2).fill('bottom of middle of top'))
  })

  it("shows the hook's properties on super, for each instance", () => {
    class Base extends Saver {
      @doubled @held save(n: number) {
        this.saved.push(n)
      }
    }
    class Eager extends Base {
      override save(n: number) {
        super.save(n)
        asHeld(super.save).flush()
      }
    }
    const [a, b, base] = [new Eager(), new Eager(), new Base()]
    a.save(1)
    b.save(2)
    base.save(3)
    asHeld(base.save).flush()
    expect([a.saved, b.saved, base.saved]).to.eql([[2], [4], [6]])
  })

  it("has bound a subclass's override by the time that the base's constructor runs", () => {
    class Base {
      listener = this.handle
      @bound handle() {
        return 'base'
      }
    }
    class Child extends Base {
      text = 'child'
      @bound override handle() {
        return this.text
      }
    }
    const child = new Child()
    const { listener } = child
    expect(listener()).to.equal('child')
    expect(listener).to.equal(child.handle)
  })

  it('gives a class and its subclass each their own static function', () => {
    class Log {
      static lines: number[] = []
      @doubled @held static write(n: number) {
        this.lines.push(n)
      }
    }
    class Audit extends Log {
      static override lines: number[] = []
    }
    Log.write(1)
    Audit.write(2)
    asHeld(Log.write).flush()
    asHeld(Audit.write).flush()
    expect([Log.lines, Audit.lines]).to.eql([[2], [4]])
  })

  it('works on a frozen instance', () => {
    class Point {
      x = 1
      constructor() {
        Object.freeze(this)
      }
      @bound read() {
        return this.x
      }
    }
    const point = new Point()
    const { read } = point
    expect([read(), read === point.read]).to.eql([1, true])
  })

  it('lets a test replace the method on one instance, or on the prototype', () => {
    class Page {
      text = 'a'
      @bound title() {
        return this.text
      }
    }
    const stubbed = new Page()
    stubbed.title = () => 'stub'
    expect([stubbed.title(), new Page().title()]).to.eql(['stub', 'a'])

    const original = Page.prototype.title
    Page.prototype.title = function () {
      return `patched ${original.call(this)}`
    }
    const { title } = new Page()
    expect(title()).to.equal('patched a')
  })

  it('is applied by .methods(), and is seen by a later .methods()', () => {
    const allBound = bound.methods(true)
    const allItalic = tagged('i').methods(true)
    @allItalic
    @allBound
    class Page {
      text = 'a'
      static text = 's'
      title() {
        return this.text
      }
      static kind() {
        return this.text
      }
    }
    @allItalic
    class Note {
      text = 'n'
      static text = 't'
      @bound title() {
        return this.text
      }
      @bound static kind() {
        return this.text
      }
    }
    const methods = [new Page().title, Page.kind, new Note().title, Note.kind]
    expect(methods.map((method) => method())).to.eql(['<i>a', '<i>s', '<i>n', '<i>t'])
  })

  it('stays bound under an inherited .methods(), which changes the subclass alone', () => {
    const inheritedItalic = tagged('i').methods(['title'], { inherited: true })
    class Base {
      text = 'a'
      @bound title() {
        return this.text
      }
    }
    @inheritedItalic
    class Child extends Base {}
    const methods = [new Child().title, new Base().title]
    expect(methods.map((method) => method())).to.eql(['<i>a', 'a'])
  })

  it('takes injected values from above and below', () => {
    class Greeter {
      mark = '!'
      @inject({ user: () => 'ada' }) @bound @inject({ word: () => 'hi' }) greet(
        user?: string,
        word?: string,
      ) {
        return `${word} ${user}${this.mark}`
      }
    }
    const { greet } = new Greeter()
    expect(greet()).to.equal('hi ada!')
  })

  it('asks enabled once on each call, and stays bound while it is off', () => {
    const answers = [false, true]
    const sometimes = perInstance((fn) => hold(fn), { enabled: () => answers.shift() })
    class Editor extends Saver {
      @sometimes save(n: number) {
        this.saved.push(n)
      }
    }
    const { save, saved } = new Editor()
    save(1)
    save(2)
    expect(saved).to.eql([1])
    asHeld(save).flush()
    expect(saved).to.eql([1, 2])
  })

  it('keeps instances apart under registry.all, and says that it cannot bind there', () => {
    const counted = perInstance(() => {
      let count = 0
      return () => ++count
    })
    const { all, remove } = createRegistry({ counted })
    class Counter {
      @all next() {
        return 0
      }
    }
    const [a, b] = [new Counter(), new Counter()]
    expect([a.next(), a.next(), b.next()]).to.eql([1, 2, 1])
    expect(() => a.next.call(undefined)).to.throw(DecorationError, 'called without its instance')
    remove('counted')
    expect(a.next()).to.equal(0)
  })
})

describe('perInstance on a getter', () => {
  it('gets the bound getter', () => {
    const lazy = perInstance((get) => {
      let value: unknown
      return () => (value ??= get())
    })
    let count = 0
    class Report {
      base = 10
      @lazy get id() {
        return this.base + ++count
      }
    }
    const [a, b] = [new Report(), new Report()]
    expect([a.id, a.id, b.id]).to.eql([11, 11, 12])
  })
})

import { expect } from 'chai'
import { DecorationError, predecoration } from 'predecorate'

describe('a legacy decorator', () => {
  const seen: string[] = []
  const watched = predecoration((call) => void seen.push(`${call.name}/${call.args.length}`))

  it('wraps both halves of an accessor pair', () => {
    class Box {
      content = 0
      @watched get value() {
        return this.content
      }
      set value(content: number) {
        this.content = content
      }
    }
    new Box().value += 1
    expect(seen).to.eql(['value/0', 'value/1'])
  })

  it('changes the descriptor in place', () => {
    const fn = () => {}
    const descriptor = Object.getOwnPropertyDescriptor({ fn }, 'fn')!
    watched({}, 'fn', descriptor)
    expect(descriptor.value).to.be.a('function').and.not.equal(fn)
  })

  it('says that it cannot reach a field', () => {
    const define = () => {
      class Button {
        // @ts-expect-error: the types refuse it too
        @watched click = () => {}
      }
      return Button
    }
    expect(define).to.throw(
      DecorationError,
      "on click: legacy decorators cannot reach a field's value",
    )
  })

  it('rejects a parameter', () => {
    class Store {
      save() {}
    }
    // @ts-expect-error: the types refuse it too
    expect(() => watched(Store.prototype, 'save', 0)).to.throw(DecorationError, 'not its parameter')
    // @ts-expect-error: the types refuse it too
    expect(() => watched(Store, undefined, 0)).to.throw(DecorationError, 'on constructor')
  })
})

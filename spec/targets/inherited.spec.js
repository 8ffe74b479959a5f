import { expect } from 'chai'
import { runInNewContext } from 'node:vm'
import { deferred, layersOf, perInstance, pipeline, postdecoration } from 'predecorate'
import { guard, inject } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse, raise } from '../support/errors.js'

const tagged = postdecoration((text, call, tag = 'b') => `<${tag}>${text}`, { name: 'tagged' })
const inherited = { inherited: true }

function family() {
  class Root {
    static create() {
      return 'create'
    }
    remove() {
      return 'remove'
    }
    hidden() {}
  }
  class Base extends Root {
    get hidden() {
      return 'getter'
    }
    list() {
      return 'list'
    }
  }
  class Child extends Base {
    own() {
      return 'own'
    }
  }
  return { Root, Base, Child }
}

describe('.methods(selector, { inherited: true })', () => {
  it("chooses inherited methods, short of Object's, and changes this class alone", () => {
    const { Base, Child } = family()
    tagged.methods(true, inherited)(Child)
    const child = new Child()
    expect([child.own(), child.list(), child.remove(), Child.create(), child.hidden]).to.eql([
      '<b>own',
      '<b>list',
      '<b>remove',
      '<b>create',
      'getter',
    ])
    expect([new Base().list(), new Base().remove(), Base.create()]).to.eql([
      'list',
      'remove',
      'create',
    ])
    expect(Reflect.ownKeys(Child.prototype)).to.eql(['constructor', 'own', 'list', 'remove'])
    expect(Reflect.ownKeys(Child)).to.have.members(['length', 'name', 'prototype', 'create'])
    expect(Object.keys(Child.prototype)).to.eql([])
  })

  it('stops at the built-in prototypes of another realm, and takes a frozen parent', () => {
    const Base = runInNewContext('(class { list() { return "list" } })')
    Object.freeze(Base.prototype)
    class Child extends Base {}
    pipeline(tagged, tagged('i')).methods(true, inherited)(Child)
    expect(new Child().list()).to.equal('<b><i>list')
    expect(Reflect.ownKeys(Child.prototype)).to.eql(['constructor', 'list'])
    expect(Reflect.ownKeys(Child)).to.have.members(['length', 'name', 'prototype'])
  })

  const alike = {
    'a bare decorator': () => tagged,
    'equal params': () => tagged(['i', { deep: 1 }]),
    'a pipeline': () => pipeline(tagged, tagged('i')),
    'a deferred hook': (
      (planned) => () =>
        planned
    )(deferred((fn) => tagged(fn))),
    perInstance: (
      (bound) => () =>
        bound
    )(perInstance((fn) => fn)),
    inject: (
      (now) => () =>
        inject({ now })
    )(() => 1),
  }
  for (const [title, decorator] of Object.entries(alike)) {
    it(`leaves a method alone that the decorator already wraps: ${title}`, () => {
      class Base {
        list(now) {}
      }
      class Child extends Base {}
      decorator().methods(true)(Base)
      decorator().methods(true, inherited)(Child)
      expect(Object.hasOwn(Child.prototype, 'list')).to.equal(false)
    })
  }

  it('wraps again for other params, so that a stricter guard is not skipped', () => {
    const { Base, Child } = family()
    const cyclic = () => ((list) => (list.push(list), list))(['c'])
    pipeline(tagged('i'), tagged(cyclic())).methods(['list'])(Base)
    pipeline(tagged('u'), tagged(cyclic())).methods(['list'], inherited)(Child)
    expect(layersOf(Child.prototype.list)).to.have.length(4)
  })

  it("sees the parent's layer below another decorator's, and wraps an override anew", () => {
    const { Base, Child } = family()
    class Other extends Base {
      list() {
        return 'other'
      }
    }
    tagged.methods(['list'])(Base)
    for (const target of [Child, Other]) {
      tagged('i').methods(['list'], inherited)(target)
      tagged.methods(['list'], inherited)(target)
    }
    expect([new Child().list(), new Other().list()]).to.eql(['<i><b>list', '<b><i>other'])
  })

  it('guards an inherited method, also where it is bound and another guard wraps it', () => {
    const { Root, Child } = family()
    const check = ({ role }) => void (role === 'admin' || raise(new Error('forbidden')))
    pipeline(
      guard({ role: () => 'admin' }, check),
      perInstance((fn) => fn),
    ).methods(['remove'])(Root)
    guard({ role: () => 'guest' }, check).methods(['remove'], inherited)(Child)
    expect(new Child().remove).to.throw('forbidden')
    expect(new Root().remove()).to.equal('remove')
  })

  it('puts the class back as it was if a step fails', () => {
    const { Child } = family()
    const before = Object.getOwnPropertyDescriptors(Child.prototype)
    const failing = deferred(() => raise(new Error('no')))
    const steps = pipeline(
      failing,
      perInstance((fn) => fn),
    )
    expect(() => steps.methods(true, inherited)(Child)).to.throw('no')
    expect(Object.getOwnPropertyDescriptors(Child.prototype)).to.eql(before)
  })

  it('rejects wrong options', () => {
    expectMisuse(() => tagged.methods(true, { inherit: true }), 'BAD_CONFIG', '"inherit"')
    expectMisuse(() => tagged.methods(true, { inherited: 1 }), 'BAD_CONFIG', 'a boolean')
    expectMisuse(() => tagged.methods(true, true), 'BAD_CONFIG', 'tagged.methods')
  })
})

describe('an arrayed name that is only inherited', () => {
  let warn
  beforeEach(() => (warn = sinon.stub(console, 'warn')))
  afterEach(() => sinon.restore())

  it('causes one warning, however many steps pass it over', () => {
    const { Child } = family()
    pipeline(tagged, tagged('i')).methods(['own', 'remove', 'absent', 'toString'])(Child)
    expect(new Child().remove()).to.equal('remove')
    expect(warn.args).to.eql([
      [
        'pipeline on Child: the method remove is inherited; to decorate it, write .methods(…, { inherited: true })',
      ],
    ])
  })

  it('causes none if the decorator already wraps it, or the choice is explicit', () => {
    const { Root, Child } = family()
    tagged('i').methods(['remove'], { inherited: false })(Child)
    tagged('i').methods('rem')(Child)
    tagged.methods(['remove'])(Root)
    tagged.methods(['remove'])(Child)
    expect([new Child().remove(), warn.called]).to.eql(['<b>remove', false])
  })
})

// Each kind of target, for compilers that emit the 2018 draft.

import { perInstance, postdecoration } from 'predecorate'

const tagged = postdecoration((text: string, call, tag = 'b') => `<${tag}>${text}`)
const frozen = postdecoration((instance: object) => Object.freeze(instance))
const bound = perInstance((fn) => fn)
const chosen = tagged('m').methods('say')

@chosen
@frozen
class Page {
  text = 'a'
  @tagged('p') @tagged method() {
    return this.text
  }
  @tagged static shared() {
    return 'a'
  }
  @tagged get title() {
    return this.text
  }
  @tagged('p') @tagged('i') field = () => this.text
  @tagged @bound detached() {
    return this.text
  }
  sayHello() {
    return this.text
  }
}

const page = new Page()
export const seen = [
  page.method(),
  Page.shared(),
  page.title,
  page.field(),
  page.detached.call(undefined),
  page.sayHello(),
  Object.isFrozen(page),
]

import { expect } from 'chai'
import fc from 'fast-check'
import { createRegistry, postdecoration } from 'predecorate'
import { expectMisuse } from '../support/errors.js'
import { itHolds } from '../support/property.js'

const anyName = fc.constantFrom(...'abcdefg'.split(''))
const anyNames = fc.array(anyName, { maxLength: 2 })
const anyChange = fc.oneof(
  { weight: 3, arbitrary: fc.record({ name: anyName, before: anyNames, after: anyNames }) },
  fc.record({ remove: anyName }),
)

/** The order as the manual words it, or `undefined` for a cycle. */
function orderOf(entries) {
  const placed = []
  const place = (entry, waiting) => {
    if (waiting.includes(entry)) return false
    if (placed.includes(entry.name)) return true
    const earlier = entries.filter(
      (other) => entry.after.includes(other.name) || other.before.includes(entry.name),
    )
    return earlier.every((other) => place(other, [...waiting, entry])) && placed.push(entry.name)
  }
  return entries.every((entry) => place(entry, [])) ? placed : undefined
}

describe('the order of a registry', () => {
  const label = postdecoration((text, call, name) => name + text)

  itHolds(
    'keeps its rules through any run of changes',
    fc.property(fc.array(anyChange, { maxLength: 30, size: 'max' }), (changes) => {
      const registry = createRegistry()
      const live = registry.all(() => '')
      let entries = []
      for (const change of changes) {
        const { name, remove, ...rules } = change
        const add = () => registry.add(name, label(name), rules)
        if (remove) {
          registry.remove(remove)
          entries = entries.filter((entry) => entry.name !== remove)
        } else if (entries.some((entry) => entry.name === name)) {
          expectMisuse(add, 'DUPLICATE_ENTRY')
        } else if (orderOf([...entries, change])) {
          add()
          entries.push(change)
        } else {
          expectMisuse(add, 'ORDER_CYCLE', `${name} before`)
        }
        expect(registry.names()).to.eql(orderOf(entries))
        expect(live()).to.equal(orderOf(entries).join(''))
      }
    }),
  )
})

// Generated code expects a call to be like the last cold one. These are the calls that are not.

import { expect } from 'chai'
import { decoration, errordecoration, pipeline, postdecoration, predecoration } from 'predecorate'
import { expectMisuse, raise } from '../support/errors.js'
import { heated, isCalledInLine, itRunsInLine, withColdCalls } from '../support/hot.js'

/** Heats a function under one pre hook, and returns a function that calls it under another. */
function afterUsual(usual, target, ...args) {
  let hook = usual
  const fn = heated(predecoration((call) => hook(call))(target), ...args)
  return (other, ...given) => ((hook = other), fn(...(given.length > 0 ? given : args)))
}

describe('a hot pre hook that passes an array on', () => {
  const list = (...args) => args

  it('may pass a longer or a shorter one, or none', () => {
    const under = afterUsual(() => [1, 2], list, 'a', 'b')
    expect([[1, 2, 3], [1], undefined, null].map((given) => under(() => given))).to.eql([
      [1, 2, 3],
      [1],
      ['a', 'b'],
      ['a', 'b'],
    ])
  })

  it('is not taken to do so by a string of the same length', () => {
    expect(afterUsual(() => [1, 2], list, 'a', 'b')(() => 'xy')).to.eql(['a', 'b'])
  })

  it('is rejected once it puts something else in place of call.args', () => {
    const under = afterUsual(() => {}, list, 'a')
    for (const args of ['x', null])
      expectMisuse(() => under((call) => void (call.args = args)), 'BAD_CALL', 'an array')
  })
})

describe('a hot pre hook that updates by name', () => {
  const usual = () => ({ b: 'B' })
  const three = (a, b, c) => [a, b, c]

  it('may also answer, change call.args or add to it', () => {
    const under = afterUsual(usual, three, 1, 2)
    const also = (act) => under((call) => (act(call), usual()))
    expect(also((call) => call.answer('denied'))).to.equal('denied')
    expect(also((call) => (call.args[0] = 'A'))).to.eql(['A', 'B', undefined])
    expect(also((call) => call.args.push(3))).to.eql([1, 'B', 3])
  })

  it('keeps the arguments after its own, and fills those before it', () => {
    expect(afterUsual(usual, three, 1, 2, 3)(usual)).to.eql([1, 'B', 3])
    expect(afterUsual(() => ({ c: 'C' }), three)(() => ({ c: 3 }))).to.eql([
      undefined,
      undefined,
      3,
    ])
  })

  it('has the keys of an instance left unread', () => {
    const instance = new Proxy(new Map(), { ownKeys: () => raise(new Error('read')) })
    expect(afterUsual(usual, three, 1, 2)(() => instance)).to.eql([1, 2, undefined])
  })

  it('is waited for once its one key, then, makes it a thenable', async () => {
    const under = afterUsual(
      () => ({ then: false }),
      (then) => then,
      true,
    )
    expect(await under(() => ({ then: (resolve) => resolve(['waited']) }))).to.equal('waited')
    expect(under(() => ({ then: (resolve) => resolve([]) }))).to.be.a('promise')
  })

  it('spreads the array of a rest parameter', () => {
    const update = () => ({ rest: [2, 3] })
    expect(afterUsual(update, (a, ...rest) => rest, 1)(update)).to.eql([2, 3])
  })

  describe('a key', () => {
    const update = () => ({ limit: 5 })

    it('goes into a copy of a plain object, and of an instance', () => {
      const under = afterUsual(update, (options) => options, {})
      const given = { page: 2 }
      expect([under(update, given), given]).to.eql([{ page: 2, limit: 5 }, { page: 2 }])
      class Search {
        page = 2
      }
      expect(under(update, new Search()))
        .to.be.instanceOf(Search)
        .and.include({ page: 2, limit: 5 })
      expectMisuse(() => under(update, 'text'), 'BAD_ARGUMENT', 'must be an object')
    })

    it("joins the parameter's default where the caller passes nothing", () => {
      const under = afterUsual(update, (options = { page: 1 }) => options)
      expect(under(update)).to.eql({ page: 1, limit: 5 })
    })
  })
})

describe('hot post hooks that are neighbours', () => {
  it('each get their own call, with the receiver and the arguments, after one that waits', async () => {
    const seeing = (name) =>
      postdecoration((seen, call) => [...seen, [call.state, call.self, call.args]], {
        state: () => name,
      })
    const later = postdecoration(async (seen) => seen)
    for (const target of [() => [], async () => []]) {
      const fn = heated(
        pipeline(seeing('outer'), later, seeing('middle'), seeing('inner'))(target),
        0,
      )
      expect(await fn.call('receiver', 7)).to.eql(
        ['inner', 'middle', 'outer'].map((name) => [name, 'receiver', [7]]),
      )
    }
  })

  it('still run where the outermost is switched off', () => {
    const adding = (text, config) => postdecoration((result) => result + text, config)
    const fn = pipeline(adding('outer', { enabled: () => false }), adding('inner'))(() => '')
    expect(heated(fn)()).to.equal('inner')
  })
})

describe('a hot function that only looks async', () => {
  it('passes its post hook a value, and rejects for its caller', async () => {
    const apply = (target, self, [fails]) => (fails ? raise('failure') : 1)
    const fn = heated(postdecoration((n) => n + 1)(new Proxy(async () => {}, { apply })), false)
    expect([await fn(false), await fn(true).catch(String)]).to.eql([2, 'failure'])
  })
})

describe('a hot around hook', () => {
  it('may proceed with other, more or fewer arguments, and keeps the receiver', () => {
    let given
    const fn = decoration((call) => call.proceed(given))(function (...args) {
      return [this, ...args].map(String).join('')
    })
    heated(fn, 'a', 'b')
    const withEach = [undefined, [1, 2], [1, 2, 3], [1]].map(
      (list) => ((given = list), fn.call('r', 'a', 'b')),
    )
    expect(withEach).to.eql(['rab', 'r12', 'r123', 'r1'])
  })
})

describe('a hot error hook', () => {
  it('sees the failure of a thenable that is not a promise', async () => {
    const recovering = errordecoration((error, call) => call.answer(`after ${error}`))
    const fn = heated(recovering(() => ({ then: (resolve, reject) => reject('failure') })))
    expect(await fn()).to.equal('after failure')
  })

  it('does not see the failure of its own answer', async () => {
    const seen = []
    const failing = errordecoration((error, call) => {
      seen.push(error)
      call.answer(Promise.reject('second'))
    })
    const fn = heated(
      failing((fails) => fails && raise('first')),
      false,
    )
    expect([await fn(true).catch(String), seen]).to.eql(['second', ['first']])
  })
})

describe('hot call.named', () => {
  const naming = predecoration((call) => call.answer(call.named))
  const namesOf = (target, ...args) => withColdCalls(0, () => naming(target)(...args))

  it('has the keys of a last object only if that is the options', () => {
    expect(namesOf((options) => {}, { page: 2 })).to.eql({ options: { page: 2 }, page: 2 })
    expect(namesOf((row) => {}, { page: 2 })).to.eql({ row: { page: 2 } })
  })
})

describe('generated code calls the function itself, with no link between,', () => {
  const two = (a, b) => isCalledInLine()
  const keyed = (a, { b }) => isCalledInLine()
  const hooks = {
    'returns nothing': [() => {}, two],
    'returns a list': [() => [1], two],
    'returns a longer list': [() => [1, 2], two],
    'updates a parameter': [() => ({ b: 2 }), two],
    'updates a key': [() => ({ b: 2 }), keyed],
  }
  for (const [does, [hook, target]] of Object.entries(hooks))
    itRunsInLine(`under a pre hook that ${does}`, predecoration(hook)(target), 1)

  itRunsInLine('under an around hook', decoration((call) => call.proceed())(two), 1)

  const asking = postdecoration((result) => isCalledInLine())
  itRunsInLine(
    'and a post hook',
    asking(() => {}),
  )
  itRunsInLine(
    'and the post hook of an async function',
    asking(async () => {}),
  )
})

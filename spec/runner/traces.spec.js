import { expect } from 'chai'
import { AsyncLocalStorage } from 'node:async_hooks'
import {
  codecoration,
  decoration,
  deferred,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { raise } from '../support/errors.js'
import { heated, withColdCalls } from '../support/hot.js'
import { evaluates } from '../support/property.js'

const decorators = {
  pre: predecoration((call, param) => {})(1),
  post: postdecoration((result, call) => result),
  error: errordecoration(() => {}),
  around: decoration((call, param) => call.proceed())(1),
  'async around': decoration(async ({ proceed }) => await proceed()),
  co: codecoration(function* (call, param) {
    return call.args.length > 0 ? yield* call : undefined
  })(1),
}

const kinds = Object.keys(decorators)
const triples = kinds.flatMap((a) => kinds.flatMap((b) => kinds.map((c) => [a, b, c])))

describe('a stack trace of 10 frames', () => {
  const { stackTraceLimit } = Error
  beforeEach(() => (Error.stackTraceLimit = 10))
  afterEach(() => (Error.stackTraceLimit = stackTraceLimit))

  const targets = {
    'an arrow': () => new Error().stack,
    'a function': function () {
      return new Error().stack
    },
    'an async function': async () => new Error().stack,
  }
  for (const [what, target] of Object.entries(targets)) {
    for (const [how, coldCalls] of Object.entries({ cold: 999, hot: 0 })) {
      it(`reaches the caller of ${what} through any three hooks, ${how}`, async () => {
        const theCaller = (fn) => fn(1)
        const lost = []
        for (const triple of triples) {
          const stack = pipeline(...triple.map((kind) => decorators[kind]))
          const fn = withColdCalls(coldCalls, () => stack(target))
          // The one call that compiles the stack has a frame more.
          if (coldCalls === 0) await fn(1)
          if (!(await theCaller(fn)).includes('theCaller')) lost.push(triple.join())
        }
        expect(lost).to.eql([])
      })
    }
  }

  it('shows generated code under a URL that debuggers skip', function () {
    if (!evaluates) this.skip()
    const frame = heated(decorators.pre(targets['an arrow']))().split('\n')[2]
    expect(frame).to.include('(predecorate:///node_modules/predecorate/generated.js:')
  })
})

describe('a co hook that iterates its call inside an async context', () => {
  const storage = new AsyncLocalStorage()

  function* inContext(iterable) {
    const iterator = iterable[Symbol.iterator]()
    for (let sent; ;) {
      const { done, value } = storage.run('inside', () => iterator.next(sent))
      if (done) return value
      sent = yield value
    }
  }

  function* delegate(call) {
    return yield* call
  }

  const hooks = {
    'through a helper': function* (call) {
      return call.args.length > 0 ? yield* call : yield* inContext(call)
    },
    'through its iterator': function* (call) {
      return yield* inContext(call[Symbol.iterator]())
    },
    'through arguments': function* (call) {
      return yield* inContext(arguments[0])
    },
    'in a generator of its own': function* (call) {
      return yield* inContext({
        *[Symbol.iterator]() {
          return yield* call
        },
      })
    },
    'by wrapping another hook': (call) => inContext(delegate(call)),
  }
  for (const [how, hook] of Object.entries(hooks)) {
    it(`runs the function in that context: ${how}`, async () => {
      const decorator = codecoration(hook)
      expect(decorator(() => storage.getStore())()).to.equal('inside')
      expect(await decorator(async () => storage.getStore())()).to.equal('inside')
    })
  }
})

describe('a failure inside a hook on an async function', () => {
  const failing = predecoration(() => raise('failure'))(async () => {})

  it('reaches a co hook later, as a rejection does', async () => {
    const seen = []
    const pending = codecoration(function* (call) {
      try {
        yield* call
      } catch (error) {
        seen.push(error)
      }
    })(failing)()
    expect(seen).to.eql([])
    await pending
    expect(seen).to.eql(['failure'])
  })

  it('still rejects under a wrapper that does not look async', async () => {
    const hidden = Object.setPrototypeOf(decorators.pre(failing), Function.prototype)
    const fn = decorators.pre(deferred(() => hidden)(() => {}))
    expect(await fn().catch(String)).to.equal('failure')
  })

  it('is a rejection of proceed()', async () => {
    const catching = decoration((call) => call.proceed().catch((error) => `caught ${error}`))
    const throwing = decoration(() => raise('another'))
    expect(await catching(failing)()).to.equal('caught failure')
    expect(await catching(throwing(failing))()).to.equal('caught another')
  })
})

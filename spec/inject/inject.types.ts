import { expectTypeOf } from 'expect-type'
import { AsyncLocalStorage } from 'node:async_hooks'
import { pipeline } from 'predecorate'
import { inject, scoped, type Injected } from 'predecorate/inject'

const providers = {
  now: () => new Date(),
  *tx() {
    yield { id: 1 }
  },
}
export const withServices = inject(providers)
export const withUser = inject({ user: async (call) => String(call.named.id) })

export const place = withServices((id: string, { now, tx }) => {
  expectTypeOf(now).toEqualTypeOf<Date>()
  expectTypeOf(tx).toEqualTypeOf<{ id: number }>()
  return id
})
expectTypeOf(place('a')).toEqualTypeOf<string>()
place('a', { now: new Date() })
// @ts-expect-error
place('a', { now: 'today' })
// @ts-expect-error
place(1)

expectTypeOf(withUser((id, { user }) => user)('a')).toEqualTypeOf<Promise<string>>()
expectTypeOf(withUser(({ user }) => user.length)()).toEqualTypeOf<Promise<number>>()
expectTypeOf(pipeline(withUser)(() => 1)()).toEqualTypeOf<Promise<number>>()

const noted = withServices(({ note, now }: { note: string; now: Date }) => note + now.toJSON())
noted({ note: '' })
// @ts-expect-error: a key that is not injected is still required
noted()

export class Orders {
  @withServices sync(id: string, { now }: Partial<Injected<typeof providers>> = {}) {
    return now
  }
  @withUser async later(id: string, user?: string) {
    return user
  }
  // @ts-expect-error
  @withUser madeAsync(id: string, user?: string) {
    return user
  }
}

// @ts-expect-error
inject({ now: new Date() })

// A provider that returns a generator gives what that yields, and a scoped one what it uses.
declare function transaction(name: string): Generator<{ id: number }>
declare const db: { transaction<T>(work: (tx: { sql: string }) => Promise<T>): Promise<T> }
export const withTx = inject({ tx: scoped<{ sql: string }>((use) => db.transaction(use)) })
const storage = new AsyncLocalStorage<string>()
export const withTrace = inject({ trace: scoped<string>((use) => storage.run('a', use, 'a')) })

expectTypeOf(inject({ tx: () => transaction('main') })(({ tx }) => tx.id)()).toEqualTypeOf<number>()
expectTypeOf(withTx(({ tx }) => tx.sql)()).toEqualTypeOf<Promise<string>>()
expectTypeOf(withTrace(({ trace }) => trace)()).toEqualTypeOf<string>()
expectTypeOf(
  withTx(async function* ({ tx }) {
    yield tx.sql
  })(),
).toEqualTypeOf<AsyncGenerator<string, void, unknown>>()
inject(providers, { untilDone: true })
// @ts-expect-error
inject(providers, { untilDon: true })
// @ts-expect-error
scoped<string>((use) => use(5))

export class Rows {
  @withTx async *all(tx?: { sql: string }) {
    yield tx
  }
}

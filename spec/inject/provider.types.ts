import { expectTypeOf } from 'expect-type'
import { pipeline } from 'predecorate'
import { inject, override, provider, scoped, type MadeProvider } from 'predecorate/inject'

interface Db {
  transaction<Result>(use: (tx: Tx) => Promise<Result>): Promise<Result>
}
interface Tx {
  query(text: string): Promise<string[]>
}
declare const connect: () => Promise<Db>
declare const fakeDb: Db

export const db = provider(
  async function* () {
    yield await connect()
  },
  { lifetime: 'app' },
)
export const tx = provider({ db }, ({ db }) => scoped<Tx>((use) => db.transaction(use)), {
  lifetime: 'outermost',
})
export const now = provider((call) => new Date(call.args.length))
export const year = provider({ now, offset: () => 1 }, ({ now, offset }, call) => {
  expectTypeOf(now).toEqualTypeOf<Date>()
  expectTypeOf(call.name).toEqualTypeOf<string>()
  return now.getFullYear() + offset
})
export const rows = provider({ tx }, function* ({ tx }) {
  yield [tx]
})

expectTypeOf(year).toEqualTypeOf<MadeProvider<number, false>>()
expectTypeOf(tx).toEqualTypeOf<MadeProvider<Tx, true>>()
expectTypeOf(rows).toEqualTypeOf<MadeProvider<Tx[], true>>()
expectTypeOf(provider(scoped<number>((use) => void use(1)))).toEqualTypeOf<
  MadeProvider<number, false>
>()
expectTypeOf(provider(async () => scoped<Tx>((use) => fakeDb.transaction(use)))).toEqualTypeOf<
  typeof tx
>()
expectTypeOf(db.close()).toEqualTypeOf<Promise<void>>()
// @ts-expect-error: only an app value is closed by hand
void tx.close
// @ts-expect-error: a typo
provider({ now }, ({ nwo }) => nwo)
// @ts-expect-error: a value is no provider
provider({ now: new Date() }, () => 0)
// @ts-expect-error
provider(() => 0, { lifetime: 'request' })
// @ts-expect-error: it is not called by hand
now(undefined!)

export const stamp = inject({ year })((text: string, { year }) => `${text} ${year.toFixed()}`)
expectTypeOf(stamp('a')).toEqualTypeOf<string>()
expectTypeOf(inject({ rows })(({ rows }) => rows.length)()).toEqualTypeOf<Promise<number>>()
// @ts-expect-error: no caller gives it
stamp('a', { year: 2000 })

export const action = inject({ year, page: () => 1 })(
  async ({ title, year, page }: { title: string; year: number; page: number }) =>
    title + year + page,
)
void action({ title: 'a', page: 2 })
const fromClient = { title: 'a', year: 2000 }
// @ts-expect-error: not even beside other keys
void action(fromClient)
// @ts-expect-error
void action({})

const withTx = inject({ tx })
export const joined = pipeline(
  pipeline(withTx, inject({ now })),
  withTx,
)((id: string, { tx, now }) => {
  expectTypeOf(tx).toEqualTypeOf<Tx>()
  return id + now.toJSON()
})
expectTypeOf(joined('a')).toEqualTypeOf<Promise<string>>()
// @ts-expect-error
void joined('a', { now: new Date() })

const defaulted = inject({ year })((id: string, { year } = { year: 0 }) => id + year)
defaulted('a')
// @ts-expect-error
defaulted('a', { year: 1 })

void override(db, () => fakeDb)()
override(db, connect)
override(
  db,
  provider(() => fakeDb),
)
override(
  tx,
  provider({ db }, ({ db }) => scoped<Tx>((use) => db.transaction(use))),
)
override(year, function* () {
  yield 2000
})
override(year, (call) => call.args.length)
// @ts-expect-error: another type
override(year, () => '2000')
// @ts-expect-error: callers of the real one do not wait
override(year, async () => 2000)
// @ts-expect-error: a value is no provider
override(db, fakeDb)
// @ts-expect-error: a plain function cannot be overridden
override(connect, connect)

export const disposable: Disposable = override(db, () => fakeDb)

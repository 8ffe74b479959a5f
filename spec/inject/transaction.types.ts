import { expectTypeOf } from 'expect-type'
import { endpoint } from 'predecorate/http'
import {
  guard,
  inject,
  override,
  provider,
  scoped,
  transaction,
  type MadeProvider,
  type TransactionProvider,
} from 'predecorate/inject'

interface Tx {
  transaction<Result>(use: (tx: Tx) => Promise<Result>): Promise<Result>
  insert(row: string): Promise<number>
}
declare const connect: () => Promise<Tx>
declare const fake: Tx

const db = provider(connect, { lifetime: 'app', drain: true })
// @ts-expect-error: only a singleton drains
provider(connect, { drain: true })

export const atomic = transaction({ db }, ({ db }) => scoped<Tx>((use) => db.transaction(use)), {
  savepoint: (tx) => scoped<Tx>((use) => tx.transaction(use)),
  retry: (error, attempt) => error.code === '40001' && attempt < 5,
  commitOn: (error) => error instanceof Response,
})
expectTypeOf(atomic).toEqualTypeOf<TransactionProvider<Tx, true>>()
expectTypeOf(atomic.nested).toEqualTypeOf<MadeProvider<Tx, true>>()
expectTypeOf(atomic.suspend(() => 1)).toEqualTypeOf<number>()
expectTypeOf(
  inject({ tx: atomic.requiresNew })((row: string, { tx }) => tx.insert(row))('a'),
).toEqualTypeOf<Promise<number>>()
// @ts-expect-error: a savepoint has a teardown
transaction(() => scoped<Tx>((use) => fake.transaction(use)), { savepoint: (tx) => tx })
// @ts-expect-error: it decides at once
transaction(() => scoped<Tx>((use) => fake.transaction(use)), { commitOn: async () => true })

const within = (on: Tx) => scoped<Tx>((use) => on.transaction(use))
expectTypeOf(transaction({ db }, ({ db }) => within(db), { savepoint: within })).toEqualTypeOf<
  typeof atomic
>()

const begin = () => scoped<number>((use) => void use(1))
expectTypeOf(transaction(begin)).toEqualTypeOf<TransactionProvider<number, false>>()
expectTypeOf(transaction(begin, { retry: async () => true })).toEqualTypeOf<
  TransactionProvider<number, true>
>()

expectTypeOf(
  override(
    atomic,
    () => fake,
    async () => 'done',
  ),
).toEqualTypeOf<Promise<string>>()
const text = () => 'fake'
// @ts-expect-error: another type
override(atomic, text, Boolean)
export const disposable: AsyncDisposable = override(db, () => fake)

const user = provider(() => ({ isAdmin: true }))
const admin = guard({ user }, ({ user }) => {
  if (!user.isAdmin) throw new Error('Forbidden')
})
expectTypeOf(admin((id: number) => id)).toEqualTypeOf<(id: number) => number>()
expectTypeOf(guard({ db }, () => {})((id: number) => id)(1)).toEqualTypeOf<Promise<number>>()
expectTypeOf(guard({}, async () => {})((id: number) => id)(1)).toEqualTypeOf<Promise<number>>()
// @ts-expect-error: a check throws, and returns nothing
guard({ user }, ({ user }) => user.isAdmin)
// @ts-expect-error
guard({ user }, async ({ user }) => user.isAdmin)
// @ts-expect-error: a typo
guard({ user }, ({ user }) => void user.isAdmn)

export const remove = endpoint.use(admin, inject({ tx: atomic }))({ path: { id: String } })(
  ({ id, tx }) => tx.insert(id),
)
expectTypeOf(remove.direct({ id: 'a', tx: fake })).toEqualTypeOf<Promise<number>>()

export class Users {
  @admin remove(id: number) {
    return id
  }
}

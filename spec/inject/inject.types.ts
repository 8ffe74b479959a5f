import { expectTypeOf } from 'expect-type'
import { pipeline } from 'predecorate'
import { inject, type Injected } from 'predecorate/inject'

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

// Loads the two packages that it is given, in that order, and stacks each one's layers on the other's.

const load = async (name) => ({
  ...(await import(name)),
  ...(await import(`${name}/inject`)),
  ...(await import(`${name}/http`)),
})
const first = await load(process.argv[2])
const second = await load(process.argv[3])

function stacked(outer, inner) {
  const remove = (id, { user }) => user
  const below = inner.postdecoration((result) => result)(remove)
  const guard = outer.predecoration((call) => call.answer(call.named.user))
  const stated = inner.parameters('id', 'user')((a, b) => b)
  const injected = inner.inject({ user: () => 'ada' })((request, { user }) => user)
  return {
    named: guard(below)(1, { user: 'eve' }),
    stated: guard(stated)(1, 'eve'),
    twice: guard(inner.predecoration(() => {})(outer.predecoration(() => {})(below)))(1, {
      user: 'eve',
    }),
    updated: outer.predecoration(() => ({ user: 'bob' }))(below)(1),
    supplied: outer.acceptsGET(injected)({ url: '/?user=root' }),
    unwraps: outer.unwrap(below) === remove,
  }
}

console.log(JSON.stringify([stacked(first, second), stacked(second, first)]))

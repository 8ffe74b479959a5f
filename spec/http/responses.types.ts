import { expectTypeOf } from 'expect-type'
import { endpoint, HttpError, Integer, type QueryProblem } from 'predecorate/http'
import { z } from 'zod'

const Note = z.object({ id: z.number(), state: z.enum(['open', 'done']).default('open') })
const Hint = z.object({ hint: z.string() })
type Note = z.output<typeof Note>
type Hint = z.output<typeof Hint>

// With a schema for each status, a result fits one of them.
export const byStatus = endpoint({
  path: { id: Integer },
  returns: { 200: Note, 204: null, 404: Hint },
})
export const getNote = byStatus(async ({ id, response }) => {
  if (id === 0) return
  if (id > 0) return { id, state: 'done' }
  response.status = 404
  return { hint: 'Try a positive id' }
})
expectTypeOf(getNote.direct({ id: 1 })).toEqualTypeOf<Promise<Note | Hint | undefined>>()
byStatus(() => {})
byStatus(() => new Response())
// @ts-expect-error
byStatus(() => ({ tip: 'none' }))
// @ts-expect-error: no status is without a body
endpoint({ returns: { 200: Note, 404: Hint } })(() => {})
// @ts-expect-error
endpoint({ returns: { 204: null } })(() => ({ id: 1 }))
// @ts-expect-error
endpoint({ returns: z.void() })(() => ({ id: 1 }))
// @ts-expect-error
endpoint({ returns: { ok: Note } })
// @ts-expect-error
endpoint({ returns: { 200: String } })

// With one schema, only a declared status lets the result be left out.
endpoint({ returns: Note, status: 303 })(() => {})
// @ts-expect-error
endpoint({ returns: Note, status: 201 })(() => {})

// The error's format needs no annotation, and leaves the other types as they are.
export const formatted = endpoint({
  query: { page: Integer },
  errors: {
    body(error) {
      expectTypeOf(error).toExtend<HttpError>()
      expectTypeOf(error.errors).toEqualTypeOf<QueryProblem[] | undefined>()
      return { code: error.members.code }
    },
  },
})
formatted(({ page }) => expectTypeOf(page).toBeNumber())
endpoint({ errors: { schema: Hint, body: (error: HttpError) => ({ hint: error.message }) } })
endpoint({ errors: { schema: Note, body: ({ status }) => ({ id: status, state: 'done' }) } })
endpoint({ errors: 'throw' })
// @ts-expect-error
endpoint({ errors: { schema: Hint, body: ({ message }) => ({ message }) } })
// @ts-expect-error
endpoint({ errors: { badInput: 422, bodi: () => 1 } })
// @ts-expect-error
endpoint({ errors: 'ignore' })

export const taken = new HttpError(409, 'The name is taken', { members: { code: 'TAKEN' } })
export class Invalid extends HttpError {
  errors: Record<string, string[]> = {}
}

const waiting = endpoint()(({ response }) =>
  expectTypeOf(response.signal).toEqualTypeOf<AbortSignal>(),
)
void waiting.direct({ response: { status: 200, headers: new Headers() } })
void waiting.direct({ response: { signal: AbortSignal.abort() } })

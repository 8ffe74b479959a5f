import { endpoint } from 'predecorate/http'
import { z } from 'zod'

const withRow = endpoint({ returns: z.object({ id: z.number() }) })

withRow(async function* () {
  yield { data: { id: 1 }, event: 'row', id: 1 }
  yield { retry: 1000 }
})

// @ts-expect-error A generator of rows is neither a row nor a stream.
withRow(async function* () {
  yield { id: 1 }
})

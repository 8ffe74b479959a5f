// The limits of a form's text fields, and of the items of split values.

import { expect } from 'chai'
import multer from 'multer'
import { endpoint } from 'predecorate/http'
import { z } from 'zod'
import { withServer } from './frameworks.js'
import { formOf } from './upload-routes.js'

const MEGABYTE = 2 ** 20
const long = 'x'.repeat(2 * MEGABYTE)

async function outcomeOf(config, body, query = '') {
  const request = new Request(`http://localhost/?${query}`, { method: 'POST', body })
  const response = await endpoint(config)(() => 'taken')(request)
  return response.ok ? response.json() : `${response.status} ${(await response.json()).detail}`
}

describe('the text fields beside a file', () => {
  const form = { file: { type: File, required: false }, text: { default: '' } }

  it('may have 1 MB in all, whatever the files have', async () => {
    const half = long.slice(0, MEGABYTE / 2)
    expect(await outcomeOf({ form }, formOf('file', new Blob([long]), 'text', half))).to.eql(
      'taken',
    )
    for (const body of [formOf('text', half, 'other', half), new URLSearchParams({ text: long })])
      expect(await outcomeOf({ form }, body)).to.match(/^413 The text fields .* 1048576 bytes/)
  })

  it('may have more where the user sets either limit', async () => {
    for (const limits of [{ body: 3 * MEGABYTE }, { length: 3 * MEGABYTE }])
      expect(await outcomeOf({ form, limits }, formOf('text', long))).to.equal('taken')
  })

  it('count a Blob of JSON among them', async () => {
    const body = formOf('meta', new Blob([JSON.stringify({ long })]))
    expect(await outcomeOf({ form: { ...form, meta: z.object({}) } }, body)).to.match(/^413 /)
  })

  it('may have more JSON only where the user sets length', async () => {
    const half = JSON.stringify({ half: long.slice(0, MEGABYTE / 2) })
    const types = { ...form, one: z.object({}), all: [z.object({})] }
    for (const body of [
      formOf('one', new Blob([half]), 'all', half),
      new URLSearchParams({ one: half, all: half }),
    ]) {
      const under = (limits) => outcomeOf({ form: types, limits }, body)
      expect(await under({ body: 3 * MEGABYTE })).to.match(/^413 The JSON fields .* 1048576/)
      expect(await under({ length: 3 * MEGABYTE })).to.equal('taken')
    }
  })

  it("have the same limit behind a framework's parser", async () => {
    const prepare = (app) => app.use(multer({ limits: { fieldSize: 3 * MEGABYTE } }).any())
    async function check({ origin }) {
      const response = await fetch(origin, { method: 'POST', body: formOf('text', long) })
      expect(response.status).to.equal(413)
    }
    await withServer('Express 5', { '/': endpoint({ form })(() => {}) }, check, { prepare })
  })
})

describe('the items of split values', () => {
  const types = { a: { type: [String], split: ',' }, b: { type: z.array(z.string()), split: '||' } }
  const limits = { pairs: 4 }

  for (const [query, outcome] of [
    ['a=1,2,,&b=3||4', /^taken$/],
    ['a=1,2,3&b=4||5', /^400 .*at most 4 pairs/],
    ['a=1,2&b=3||4&other', /^400 .*at most 4 pairs/],
  ]) {
    it(`count as pairs in ${query}, as a query and as either kind of form`, async () => {
      const pairs = new URLSearchParams(query)
      expect(await outcomeOf({ query: types, limits }, null, query)).to.match(outcome)
      for (const body of [pairs, formOf(...[...pairs].flat())])
        expect(await outcomeOf({ form: types, limits }, body)).to.match(outcome)
    })
  }
})

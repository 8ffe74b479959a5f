// The handlers that every framework serves. They destructure, since the frameworks in spec/compat minify them.

import { type } from 'arktype'
import { pipeline } from 'predecorate'
import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'

export const api = (types, config) => pipeline(respondsJSON, acceptsGET(types, config))
export const slowly = z.string().refine(async (code) => code === 'ok', 'is unknown')

export const routes = () => ({
  '/search': api()((request, { q, page = 1, exact = false, sort = 'new' }) => ({
    q,
    page,
    exact,
    sort,
  })),
  '/items': api({
    tag: [String],
    limit: Integer,
    since: { type: Date, alias: 'from', required: false },
  })(async (request, { tag = [], limit = 20, since }) => ({ tag, limit, since })),
  '/schemas': api({
    size: z.coerce.number().max(9),
    color: v.optional(v.picklist(['red', 'blue']), 'red'),
    ids: type('string.integer.parse[]'),
  })((request, { size, color, ids = [] }) => ({ size, color, ids })),
  '/async': api({ code: slowly })((request, { code }) => ({ code })),
  '/json': api({ filter: z.string().transform((text) => JSON.parse(text)) })(
    (request, { filter }) => filter,
  ),
  '/me': api()(
    inject({ user: () => 'ada' })((request, { user, view = 'full' }) => ({ user, view })),
  ),
  '/whole': api(
    z
      .object({ from: z.number(), to: z.number().default(9) })
      .refine(({ from, to }) => from <= to, 'is backwards'),
  )((request, query) => query),
  '/near': api({}, { nearMisses: 'refuse' })((request, { pageSize = 20 }) => ({ pageSize })),
  '/params/:id': api()(async (request, { params, id }) => ({ route: (await params).id, id })),
  '/small': api({}, { limits: { pairs: 2 } })((request) => ({})),
})

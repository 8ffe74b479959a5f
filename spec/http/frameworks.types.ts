import { server } from '@hapi/hapi'

import { Elysia } from 'elysia'
import { expectTypeOf } from 'expect-type'

import { defineEventHandler } from 'h3-1'
import { acceptsGET, Integer, respondsJSON, type Query } from 'predecorate/http'
import type { LoaderFunctionArgs } from 'react-router'
import * as v from 'valibot'
import { z } from 'zod'

// These two are ES modules only, and this spec is also checked as CommonJS.
declare const type: (typeof import('arktype', { with: { 'resolution-mode': 'import' } }))['type']
declare const H3: (typeof import('h3', { with: { 'resolution-mode': 'import' } }))['H3']

const request = { url: '/' }

// One object schema types the whole query.
const range = z.object({ from: z.number(), to: z.date().optional() })
expectTypeOf<Query<typeof range>>().toEqualTypeOf<{ from: number; to?: Date | undefined }>()
export const byZod = acceptsGET(range, { nearMisses: 'refuse' })((request, { from }) => from)
const byValibot = acceptsGET(v.object({ from: v.number() }))((request, query) => query.from)
const byArkType = acceptsGET(type({ from: 'number' }))((request, { from }) => from)
expectTypeOf(byZod(request)).toEqualTypeOf<number>()
expectTypeOf(byValibot(request, { from: 1 })).toEqualTypeOf<number>()
expectTypeOf(byArkType(request)).toEqualTypeOf<number>()
// @ts-expect-error
byZod(request, { from: 'one' })
// @ts-expect-error
acceptsGET(range)((request, { other }) => other)
// @ts-expect-error
acceptsGET({}, { nearMisses: 'bind' })

// A handler fits the routes of the frameworks that hand over an event.
export const items = respondsJSON(acceptsGET({ limit: Integer })((event, { limit }) => ({ limit })))
defineEventHandler(items)
new H3().get('/', items)
new Elysia().get('/', items)
server().route({ method: 'GET', path: '/', handler: items })
export const loader: (args: LoaderFunctionArgs) => unknown = items
export const GET: (event: { request: Request }) => Response | Promise<Response> = items
export const lambda: (
  event: { rawQueryString: string },
  context: object,
) => Promise<{ statusCode: number }> = items

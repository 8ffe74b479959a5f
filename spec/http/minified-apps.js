// Whole apps, for minified-frameworks.spec.js to bundle together with their frameworks. Each takes a
// `Request`, and has routes that return the framework's own results.

import { Elysia, status } from 'elysia'
import { H3, HTTPResponse, redirect } from 'h3'
import { Hono } from 'hono'
import { bearer, endpoint, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'

/** Data with the keys of those results. */
class Lookalike {
  code = 403
  response = 'No'
  status = 403
  body = 'No'
}

const guarded = endpoint.use(inject({ token: bearer({ required: false }) }))()

function mount(app, withStatus, redirecting) {
  const results = {
    forbidden: (context) => withStatus(context, 403),
    moved: redirecting,
    data: () => new Lookalike(),
  }
  for (const [name, resultOf] of Object.entries(results)) {
    app.get(`/respondsJSON/${name}`, respondsJSON(resultOf))
    app.get(
      `/endpoint/${name}`,
      endpoint()(({ request }) => resultOf(request)),
    )
  }
  app.get(
    '/unauthorized',
    guarded(({ request }) => withStatus(request, 401)),
  )
  return (request) => app.fetch(request)
}

const onElysia = (aot) =>
  mount(
    new Elysia({ aot }),
    (_, code) => status(code, 'No'),
    (context) => context.redirect('http://localhost/new'),
  )

export const apps = {
  Elysia: () => onElysia(true),
  'Elysia without aot': () => onElysia(false),
  'h3 2': () =>
    mount(
      new H3(),
      (_, code) => new HTTPResponse('No', { status: code }),
      () => redirect('http://localhost/new'),
    ),
  Hono: () =>
    mount(
      new Hono(),
      (c, code) => c.text('No', code),
      (c) => c.redirect('http://localhost/new'),
    ),
}

// Serves the notes on Hono, with their OpenAPI document and Swagger UI.

import { serveStatic } from '@hono/node-server/serve-static'
import { Hono } from 'hono'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { openapi } from 'predecorate/http'
import { routes } from './notes.js'

const SWAGGER_UI = dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'))

const PAGE = `<!doctype html>
<title>Notes</title>
<link rel="stylesheet" href="/swagger-ui.css">
<div id="ui"></div>
<script src="/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({ url: '/openapi.json', dom_id: '#ui', validatorUrl: null })</script>`

export const app = new Hono()

for (const [path, methods] of Object.entries(routes))
  for (const [method, handler] of Object.entries(methods)) app.on(method, path, handler)

const document = openapi(routes, { info: { title: 'Notes', version: '1.0.0' } })
app.get('/openapi.json', (c) => c.json(document))
app.get('/', (c) => c.html(PAGE))
app.get('/*', serveStatic({ root: SWAGGER_UI }))

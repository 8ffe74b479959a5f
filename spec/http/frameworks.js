// Each real framework, serving the same handlers. A route is `{ path: handler }`, for every method.
// With the option `parser`, the framework's own body parser runs first. The option `prepare` gets the app
// before its routes do.

import Hapi from '@hapi/hapi'
import { getRequestListener } from '@hono/node-server'
import { Catch, Controller, Get, Module, Req, UseFilters, UseGuards } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { Elysia } from 'elysia'
import express5 from 'express'
import Fastify from 'fastify'
import { H3 } from 'h3'
import { toNodeHandler } from 'h3/node'
import * as h3v1 from 'h3-1'
import { Hono } from 'hono'
import { QueryError } from 'predecorate/http'
import { createStaticHandler } from 'react-router'
import serverless from 'serverless-http'
import { evaluates } from '../support/property.js'
import { behindGateway } from './gateway.js'
import { listen } from '../support/server.js'

const pathOf = (url) => new URL(url, 'http://localhost').pathname

const onNode = (fetch) => getRequestListener(fetch, { overrideGlobalObjects: false })

/** For a framework without a router: `/params/7` is the route `/params/:id`. */
function routed(routes, url) {
  const [, start, id] = /^(\/\w+)\/(.+)/.exec(pathOf(url)) ?? []
  const handler = routes[`${start}/:id`]
  return handler ? [handler, { id: decodeURIComponent(id) }] : [routes[pathOf(url)], {}]
}

const onElysia =
  (aot) =>
  (routes, { parser, prepare } = {}) => {
    const app = new Elysia({ aot })
    prepare?.(app)
    // Elysia parses a body if any hook of the route uses it.
    if (parser) app.onBeforeHandle(({ body }) => void body)
    for (const [path, handler] of Object.entries(routes)) app.all(path, handler)
    return onNode((request) => app.handle(request))
  }

const onLambda = (version) => (routes) =>
  behindGateway(version, (event, context) => {
    const [handler, pathParameters] = routed(routes, event.rawPath ?? event.path)
    return handler({ ...event, pathParameters }, context, () => {})
  })

const onExpress =
  (express) =>
  (routes, { parser, prepare } = {}) => {
    const app = express().set('env', 'test')
    prepare?.(app)
    if (parser) app.use(express.json(), express.urlencoded({ extended: true }))
    for (const [path, handler] of Object.entries(routes)) app.all(path, handler)
    return app
  }

/** The listeners of the frameworks that are to get the handler's own response. */
export const listeners = {
  'node:http': (routes) => (req, res) => {
    const [handler, params] = routed(routes, req.url)
    return handler(Object.assign(req, { params }), res)
  },
  'Express 4': async (...given) => onExpress((await import('express4')).default)(...given),
  'Express 5': onExpress(express5),

  async Fastify(routes, { parser, prepare } = {}) {
    const app = Fastify()
    await prepare?.(app)
    if (!parser) app.removeAllContentTypeParsers()
    app.addContentTypeParser('*', (request, payload, done) => done(null))
    // An async hook keeps a reply unsent for a while, which shows a handler that sends twice.
    app.addHook(
      'onSend',
      (request, reply, payload) => new Promise((resolve) => setImmediate(resolve, payload)),
    )
    for (const [path, handler] of Object.entries(routes)) app.all(path, handler)
    await app.ready()
    return app.routing
  },

  async Koa(routes, { parser, prepare } = {}) {
    const { default: Koa } = await import('koa')
    const app = Object.assign(new Koa(), { silent: true })
    await prepare?.(app)
    if (parser) app.use((await import('@koa/bodyparser')).bodyParser())
    return app
      .use((ctx, next) => {
        const [handler, params] = routed(routes, ctx.url)
        return handler(Object.assign(ctx, { params }), next)
      })
      .callback()
  },

  Hono(routes, { parser, prepare, overrideGlobalObjects = false } = {}) {
    const app = new Hono()
    prepare?.(app)
    if (parser) app.use((c, next) => c.req.json().then(next, next))
    for (const [path, handler] of Object.entries(routes)) app.all(path, handler)
    return getRequestListener(app.fetch, { overrideGlobalObjects })
  },

  Fetch: (routes) =>
    onNode((request, env) => {
      const [handler, params] = routed(routes, request.url)
      return handler(Object.assign(request, { params }), env, { waitUntil() {} })
    }),

  'h3 1'(routes, { parser, prepare } = {}) {
    const router = h3v1.createRouter()
    for (const [path, handler] of Object.entries(routes))
      router.use(path, h3v1.defineEventHandler(handler))
    const app = h3v1.createApp({ onError: (error, event) => h3v1.sendError(event, error, true) })
    prepare?.(app)
    const read = async (event) => void (event.method === 'POST' && (await h3v1.readBody(event)))
    if (parser) app.use(h3v1.defineEventHandler(read))
    return h3v1.toNodeListener(app.use(router))
  },

  'h3 2'(routes, { prepare, ownAdapter } = {}) {
    const app = new H3({ silent: true })
    prepare?.(app)
    for (const [path, handler] of Object.entries(routes)) app.all(path, handler)
    return ownAdapter ? toNodeHandler(app) : onNode((request) => app.fetch(request))
  },

  Elysia: onElysia(true),
  'Elysia without aot': onElysia(false),

  async hapi(routes, { parser, prepare, cors = false } = {}) {
    const payload = parser
      ? {}
      : { parse: false, output: 'stream', maxBytes: Number.MAX_SAFE_INTEGER }
    const server = Hapi.server({ debug: false, routes: { payload, cors, state: { parse: false } } })
    prepare?.(server)
    for (const [path, handler] of Object.entries(routes))
      server.route({ method: '*', path: path.replace(':id', '{id}'), handler })
    await server.initialize()
    return (req, res) => server.listener.emit('request', req, res)
  },

  'React Router'(routes) {
    const { queryRoute } = createStaticHandler(
      Object.entries(routes).map(([path, loader]) => ({ path, loader, action: loader })),
    )
    return onNode((request) => queryRoute(request))
  },

  'Lambda 1.0': onLambda(1),
  'Lambda 2.0': onLambda(2),

  'serverless-http': (routes) =>
    behindGateway(2, serverless(listeners['node:http'](routes), { binary: true })),

  'serverless-http with Express': (routes) =>
    behindGateway(2, serverless(listeners['Express 5'](routes), { binary: true })),

  async NestJS(routes, { filtered = true } = {}) {
    class Guard {
      canActivate = (context) =>
        context.switchToHttp().getRequest().headers['x-banned'] === undefined
    }
    class ProblemFilter {
      catch(error, framework) {
        framework
          .switchToHttp()
          .getResponse()
          .status(400)
          .type('application/problem+json')
          .json(error)
      }
    }
    class Routes {}
    for (const [path, handler] of Object.entries(routes)) {
      Routes.prototype[path] = handler
      Req()(Routes.prototype, path, 0)
      Reflect.decorate([Get(path), UseGuards(Guard)], Routes.prototype, path, { value: handler })
    }
    Catch(QueryError)(ProblemFilter)
    Reflect.decorate([Controller(), ...(filtered ? [UseFilters(ProblemFilter)] : [])], Routes)
    return nestListener(Routes)
  },
}

/** The frameworks that can run here. Some generate code themselves. */
export const frameworks = Object.keys(listeners).filter(
  (framework) => evaluates || !/Express 4|Fastify|Koa|Elysia$/.test(framework),
)

/** The frameworks that serve an endpoint. */
export const endpointFrameworks = frameworks.filter((framework) => framework !== 'NestJS')

/** Those among them that have a body parser of their own. */
export const parsingFrameworks = frameworks.filter((framework) =>
  /^(Express|Fastify|Koa|Hono|h3 1|Elysia|hapi)/.test(framework),
)

export async function nestListener(controller) {
  class App {}
  Module({ controllers: [controller] })(App)
  const app = await NestFactory.create(App, { logger: false })
  await app.init()
  return app.getHttpAdapter().getInstance()
}

export async function serve(framework, routes, options) {
  return listen(await listeners[framework](routes, options))
}

/** Serves some routes for as long as a function runs. */
export async function withServer(framework, routes, use, options) {
  const server = await serve(framework, routes, { filtered: false, ...options })
  try {
    await use(server)
  } finally {
    await server.close()
  }
}

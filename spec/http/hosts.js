// Each real host, serving the same handlers. A route is `{ path: handler }`.

import { getRequestListener } from '@hono/node-server'
import { Catch, Controller, Get, Module, Req, UseFilters, UseGuards } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import express5 from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { QueryError } from 'predecorate/http'
import { listen } from '../support/server.js'

const pathOf = (url) => new URL(url, 'http://localhost').pathname

const onExpress = (express) => (routes) => {
  const app = express().set('env', 'test')
  for (const [path, handler] of Object.entries(routes)) app.get(path, handler)
  return app
}

/** The listeners of the hosts that are to get the handler's own answer. */
export const listeners = {
  'node:http': (routes) => (req, res) => routes[pathOf(req.url)](req, res),
  'Express 4': async (routes) => onExpress((await import('express4')).default)(routes),
  'Express 5': onExpress(express5),

  async Fastify(routes) {
    const app = Fastify()
    // An async hook keeps a reply unsent for a while, which shows a handler that sends twice.
    app.addHook(
      'onSend',
      (request, reply, payload) => new Promise((resolve) => setImmediate(resolve, payload)),
    )
    for (const [path, handler] of Object.entries(routes)) app.get(path, handler)
    await app.ready()
    return app.routing
  },

  async Koa(routes) {
    const { default: Koa } = await import('koa')
    const app = Object.assign(new Koa(), { silent: true })
    return app.use((ctx, next) => routes[ctx.path](ctx, next)).callback()
  },

  Hono(routes) {
    const app = new Hono()
    for (const [path, handler] of Object.entries(routes)) app.get(path, handler)
    return getRequestListener(app.fetch, { overrideGlobalObjects: false })
  },

  Fetch: (routes) =>
    getRequestListener(
      (request, env) => routes[pathOf(request.url)](request, env, { waitUntil() {} }),
      {
        overrideGlobalObjects: false,
      },
    ),

  async NestJS(routes, { filtered = true } = {}) {
    class Guard {
      canActivate = (context) =>
        context.switchToHttp().getRequest().headers['x-banned'] === undefined
    }
    class ProblemFilter {
      catch(error, host) {
        host.switchToHttp().getResponse().status(400).type('application/problem+json').json(error)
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

export async function nestListener(controller) {
  class App {}
  Module({ controllers: [controller] })(App)
  const app = await NestFactory.create(App, { logger: false })
  await app.init()
  return app.getHttpAdapter().getInstance()
}

export async function serve(host, routes, options) {
  return listen(await listeners[host](routes, options))
}

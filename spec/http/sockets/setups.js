// Each framework that has a socket, as people run it. Its middleware allows one origin, compresses, sets
// the cookies `session=old` and `seen=1`, and says `Cache-Control: public`. Its native handler sets
// `session=new`, `no-store` and `Vary: Accept-Language` in the framework's own way.

import { cors as elysiaCors } from '@elysiajs/cors'
import compression from 'compression'
import cookieParser from 'cookie-parser'
import cors from 'cors'
import * as h3 from 'h3'
import * as h3v1 from 'h3-1'
import { compress } from 'hono/compress'
import { setCookie } from 'hono/cookie'
import { cors as honoCors } from 'hono/cors'
import { evaluates } from '../../support/property.js'

export const ORIGIN = 'http://app.localhost'
/** Long enough to be compressed. */
export const PAGE = { text: 'tea '.repeat(1000) }

const origin = [ORIGIN]
const EARLIER = Object.entries({ session: 'old', seen: '1' })
const path = '/'

/** The middleware of Connect and Express. */
export const chain = [
  cors({ origin }),
  compression(),
  cookieParser(),
  (req, res, next) => {
    res.setHeader(
      'set-cookie',
      EARLIER.map((cookie) => `${cookie.join('=')}; Path=/`),
    )
    res.setHeader('cache-control', 'public')
    next()
  },
]

function nativeOnNode(res) {
  res.appendHeader('set-cookie', 'session=new; Path=/')
  res.appendHeader('vary', 'Accept-Language')
  res.setHeader('cache-control', 'no-store')
  res.setHeader('content-type', 'application/json')
}

const node = {
  setStatus: (status, req, res) => (res.statusCode = status),
  native: (req, res) => (nativeOnNode(res), res.end(JSON.stringify(PAGE))),
}

const express = {
  setStatus: node.setStatus,
  prepare: (app) => app.use(chain),
  native: (req, res) =>
    res
      .cookie('session', 'new')
      .set('cache-control', 'no-store')
      .vary('Accept-Language')
      .json(PAGE),
}

const hono = {
  framework: 'Hono',
  setStatus: (status, c) => c.status(status),
  // Node's `CompressionStream` takes all that it is given, from a native handler too.
  toKeepPace: { 'accept-encoding': 'identity' },
  prepare: (app) =>
    app.use(honoCors({ origin }), compress(), (c, next) => {
      for (const cookie of EARLIER) setCookie(c, ...cookie)
      c.header('cache-control', 'public')
      return next()
    }),
  native(c) {
    setCookie(c, 'session', 'new')
    c.header('cache-control', 'no-store')
    c.header('vary', 'Accept-Language', { append: true })
    return c.json(PAGE)
  },
}

const fastify = {
  framework: 'Fastify',
  setStatus: (status, request, reply) => reply.code(status),
  async prepare(app) {
    await app.register(import('@fastify/cors'), { origin })
    await app.register(import('@fastify/compress'))
    await app.register(import('@fastify/cookie'))
    app.addHook('onRequest', async (request, reply) => {
      for (const cookie of EARLIER) reply.setCookie(...cookie, { path })
      reply.header('cache-control', 'public')
    })
  },
  native: (request, reply) =>
    reply
      .setCookie('session', 'new', { path })
      .header('cache-control', 'no-store')
      .header('vary', `${reply.getHeader('vary')}, Accept-Language`)
      .send(PAGE),
}

const h3v2 = {
  framework: 'h3 2',
  setStatus: (status, event) => (event.res.status = status),
  prepare: (app) =>
    app.use((event) => {
      h3.handleCors(event, { origin })
      for (const cookie of EARLIER) h3.setCookie(event, ...cookie)
      event.res.headers.set('cache-control', 'public')
    }),
  native(event) {
    h3.setCookie(event, 'session', 'new')
    event.res.headers.set('cache-control', 'no-store')
    event.res.headers.append('vary', 'Accept-Language')
    return PAGE
  },
}

const all = {
  'node:http': node,
  'node:http2': { ...node, framework: 'node:http', http2: true },
  'Express 4': express,
  'Express 5': express,
  Fastify: fastify,
  Koa: {
    setStatus: (status, ctx) => (ctx.status = status),
    async prepare(app) {
      app.use((await import('@koa/cors')).default({ origin: ORIGIN }))
      app.use((await import('koa-compress')).default())
      app.use((ctx, next) => {
        for (const cookie of EARLIER) ctx.cookies.set(...cookie)
        ctx.set('cache-control', 'public')
        return next()
      })
    },
    native(ctx) {
      ctx.cookies.set('session', 'new')
      ctx.set('cache-control', 'no-store')
      ctx.vary('Accept-Language')
      ctx.body = PAGE
    },
  },
  Hono: hono,
  // As `serve` runs it. That replaces the global `Response`, so it needs a process of its own.
  'Hono with its light Response': { ...hono, options: { overrideGlobalObjects: true } },
  'Hono on HTTP/2': { ...hono, http2: true },
  Fetch: {},
  'h3 1': {
    setStatus: (status, event) => h3v1.setResponseStatus(event, status),
    prepare: (app) =>
      app.use(h3v1.fromNodeMiddleware(compression())).use(
        h3v1.defineEventHandler((event) => {
          h3v1.handleCors(event, { origin })
          for (const cookie of EARLIER) h3v1.setCookie(event, ...cookie)
          h3v1.setHeader(event, 'cache-control', 'public')
        }),
      ),
    native: (event) => (nativeOnNode(event.node.res), PAGE),
  },
  'h3 2': h3v2,
  'h3 2 with its own adapter': { ...h3v2, options: { ownAdapter: true } },
  Elysia: {
    setStatus: (status, { set }) => (set.status = status),
    // Elysia itself states the length of the body that it is given for HEAD.
    lengthOfHead: '0',
    prepare: (app) =>
      app.use(elysiaCors({ origin })).onBeforeHandle(({ cookie, set }) => {
        for (const [name, value] of EARLIER) cookie[name].value = value
        set.headers['cache-control'] = 'public'
      }),
    native({ cookie, set }) {
      cookie.session.value = 'new'
      set.headers['cache-control'] = 'no-store'
      set.headers.vary += ', Accept-Language'
      return PAGE
    },
  },
  hapi: {
    cors: { origin },
    // hapi itself puts this over the middleware's header, where a handler sets none.
    cacheByDefault: 'no-cache',
    prepare: (server) =>
      server.ext('onPreHandler', (request, h) => {
        for (const cookie of EARLIER) h.state(...cookie, { path })
        request.raw.res.setHeader('cache-control', 'public')
        return h.continue
      }),
    native: (request, h) =>
      h
        .response(PAGE)
        .state('session', 'new', { path })
        .header('cache-control', 'no-store')
        .vary('Accept-Language'),
  },
}

/** Those that can run here. Some generate code themselves. */
export const setups = Object.fromEntries(
  Object.entries(all).filter(([name]) => evaluates || !/Express 4|Fastify|Koa|Elysia/.test(name)),
)

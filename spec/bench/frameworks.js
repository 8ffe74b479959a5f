// The typical stack in NestJS and in oRPC. Both are called in the process, with no HTTP, and each
// function here returns the same 40 functions of `(user, id)`.

import 'reflect-metadata'
import { Controller, Module, UseGuards, UseInterceptors } from '@nestjs/common'
import { ExternalContextCreator, NestFactory } from '@nestjs/core'
import { os } from '@orpc/server'
import { finalize, map, retry } from 'rxjs'
import { define } from './work.js'

/** A guard and three interceptors. A singleton is injected once, so it is a field here. */
export async function nestMethods({ db, now, timings, toView }) {
  const guard = { canActivate: (context) => context.getArgByIndex(0).admin }
  const interceptors = [
    { intercept: (context, next) => next.handle().pipe(retry(2)) },
    {
      intercept(context, next) {
        const start = now()
        return next.handle().pipe(finalize(() => (timings.total += now() - start)))
      },
    },
    { intercept: (context, next) => next.handle().pipe(map(toView)) },
  ]

  class Service {
    db = db
    offset = 1
  }
  const methods = Array.from({ length: 40 }, (_, n) =>
    define(
      `async function m${n}(user, id) { return { total: id * ${n + 2} + this.db.base + this.offset } }`,
    ),
  )
  for (const method of methods) Service.prototype[method.name] = method
  Reflect.decorate([Controller(), UseGuards(guard), UseInterceptors(...interceptors)], Service)
  const root = Reflect.decorate([Module({ controllers: [Service] })], function App() {})

  // This is how NestJS runs guards and interceptors outside its router, as for a GraphQL resolver.
  const app = await NestFactory.createApplicationContext(root, { logger: false })
  const creator = app.get(ExternalContextCreator)
  return methods.map((method) => creator.create(app.get(Service), method, method.name))
}

/** Five middlewares, with no schemas. */
export function orpcMethods({ db, now, refuse, timings, toView }) {
  const base = os
    .use(({ context, next }) => (context.user.admin ? next() : refuse()))
    .use(({ next }) => next({ context: { db } }))
    .use(async ({ next }) => {
      for (let attempt = 1; ; attempt++) {
        try {
          return await next()
        } catch (error) {
          if (attempt >= 3) throw error
        }
      }
    })
    .use(async ({ next }) => {
      const start = now()
      try {
        return await next()
      } finally {
        timings.total += now() - start
      }
    })
    .use(async ({ next }, input, output) => output(toView((await next()).output)))

  return Array.from({ length: 40 }, (_, n) => {
    const handler = define(
      `async ({ input, context }) => ({ total: input * ${n + 2} + context.db.base + 1 })`,
    )
    const call = base.handler(handler).callable({ context: (given) => given })
    return (user, id) => call(id, { context: { user } })
  })
}

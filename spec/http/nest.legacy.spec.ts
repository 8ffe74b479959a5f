import {
  applyDecorators,
  Controller,
  Get,
  Module,
  Req,
  UseGuards,
  type ExecutionContext,
} from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { expect } from 'chai'
import { postdecoration, predecoration } from 'predecorate'
import { acceptsGET, Integer } from 'predecorate/http'

class KeyGuard {
  canActivate(context: ExecutionContext) {
    return context.switchToHttp().getRequest().headers['x-key'] === 'open'
  }
}

const stamped = postdecoration((result: object) => ({ ...result, stamped: true })).methods(true)

@stamped
@Controller()
class Pages {
  @acceptsGET
  @Get('above')
  @UseGuards(KeyGuard)
  above(@Req() request: unknown, page = 1) {
    return { page }
  }

  @Get('below')
  @UseGuards(KeyGuard)
  @acceptsGET({ page: Integer })
  below(@Req() request: unknown, { page = 1 }) {
    return { page }
  }

  @applyDecorators(UseGuards(KeyGuard), acceptsGET(), Get('applied'))
  applied(@Req() request: unknown, page = 1) {
    return { page }
  }
}

const watched = predecoration(() => {})

@UseGuards(KeyGuard)
@Controller()
@watched
class Constructed {
  @Get('constructed')
  @acceptsGET
  show(@Req() request: unknown, page = 1) {
    return { page, stamped: true }
  }
}

@Module({ controllers: [Pages, Constructed] })
class App {}

describe('a NestJS controller', () => {
  it('keeps its routes and guards in any order of decorators', async () => {
    const app = await NestFactory.create(App, { logger: false, forceCloseConnections: true })
    await app.listen(0, '127.0.0.1')
    try {
      const origin = await app.getUrl()
      const open = { headers: { 'x-key': 'open' } }
      for (const path of ['above', 'below', 'applied', 'constructed']) {
        expect(await (await fetch(`${origin}/${path}?page=2`, open)).json()).to.eql({
          page: 2,
          stamped: true,
        })
        expect((await fetch(`${origin}/${path}?page=x`, open)).status).to.equal(400)
        expect((await fetch(`${origin}/${path}?page=2`)).status).to.equal(403)
      }
    } finally {
      await app.close()
    }
  })
})

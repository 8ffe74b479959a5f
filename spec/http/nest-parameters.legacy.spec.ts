import {
  Body,
  Controller,
  createParamDecorator,
  Get,
  Module,
  Param,
  Post,
  Query,
  Req,
  Res,
  type INestApplication,
} from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { expect } from 'chai'
import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import sinon from 'sinon'
import { z } from 'zod'

const User = createParamDecorator((_, context) => context.switchToHttp().getRequest().user)
const OwnRequest = createParamDecorator((_, context) => context.switchToHttp().getRequest())

class Base {
  @Get('inherited/:id')
  @acceptsGET
  inherited(@Param('id') id: string, @Req() request: unknown, limit = 20) {
    return [id, limit]
  }
}

@Controller()
class Items extends Base {
  @Get('user')
  @acceptsGET
  user(@Req() r: unknown, @User() user: unknown, limit = 20) {
    return [user ?? 'anonymous', limit]
  }

  @Post('body/:id')
  @acceptsGET
  body(@Req() request: unknown, @Body() body: unknown, { params, limit = 20 }: any) {
    return [params.id, limit]
  }

  @Post('destructured')
  @acceptsGET
  destructured(@Req() request: unknown, limit = 20, @Body() { name }: { name: string }) {
    return [name, limit]
  }

  @Get('after/:id')
  @acceptsGET
  after(@Req() request: unknown, @Param('id') id: string, limit = 20) {
    return [id, limit]
  }

  @Get('whole/:id')
  @acceptsGET(z.object({ limit: z.number() }))
  whole(@Param('id') id: string, @Req() request: unknown, query: { limit: number }) {
    return [id, query.limit]
  }

  @Get('own')
  @acceptsGET
  own(@OwnRequest() request: unknown, limit = 20) {
    return [limit]
  }

  @Get('res')
  @respondsJSON
  @acceptsGET
  res(@Res() res: unknown, @Req() request: unknown, limit = 20) {
    return [limit]
  }

  @Get('passthrough')
  @respondsJSON
  @acceptsGET
  passthrough(@Req() request: unknown, @Res({ passthrough: true }) res: unknown, limit = 20) {
    return [limit]
  }

  @Get('contested')
  @acceptsGET({ limit: Integer })
  contested(@Req() request: unknown, @User() limit: unknown) {
    return [limit ?? 'none']
  }

  @Get('none')
  @acceptsGET
  none(limit = 20) {
    return [limit]
  }

  @Post('other')
  @acceptsGET
  other(@Body() body: unknown, @Query('q') q: string, limit = 20) {
    return [limit]
  }
}

@Module({ controllers: [Items] })
class App {}

describe('the parameters of a NestJS method', () => {
  let app: INestApplication
  let warn: sinon.SinonStub
  before(async () => {
    app = await NestFactory.create(App, { logger: false, forceCloseConnections: true })
    await app.listen(0, '127.0.0.1')
  })
  after(() => app.close())
  beforeEach(() => (warn = sinon.stub(console, 'warn')))
  afterEach(() => warn.restore())

  async function ask(path: string, body?: object) {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' } }
    const init = body && { ...post, body: JSON.stringify(body) }
    return (await fetch(`${await app.getUrl()}/${path}`, init)).json()
  }

  it('are never filled by a client where Nest owns them', async () => {
    expect(await ask('user?user=admin&limit=5')).to.eql(['anonymous', 5])
    expect(await ask('destructured?name=root&limit=5', { name: 'ada' })).to.eql(['ada', 5])
    expect(warn.callCount).to.equal(0)
    expect(await ask('contested?limit=5')).to.eql(['none'])
    expect(warn.firstCall.firstArg).to.include('NestJS fills the place of "limit"')
  })

  it("take params from the route, and not from the body's", async () => {
    expect(await ask('body/7?limit=5', { params: { id: 'forged' } })).to.eql(['7', 5])
  })

  it('are bound wherever the request stands', async () => {
    for (const path of ['inherited', 'after', 'whole'])
      expect(await ask(`${path}/7?limit=5`)).to.eql(['7', 5])
    expect(await ask('own?limit=5')).to.eql([5])
  })

  it('get their response through @Res(), unless Nest is to respond', async () => {
    for (const path of ['res', 'passthrough']) expect(await ask(`${path}?limit=5`)).to.eql([5])
    expect(await ask('res?limit=x')).to.include({ status: 400 })
    expect(await ask('passthrough?limit=x')).to.include({ statusCode: 400 })
  })

  it('are warned of once where there is no @Req()', async () => {
    for (let time = 0; time < 2; time++) {
      expect(await ask('none?limit=5')).to.eql([20])
      expect(await ask('other?limit=5', { url: '?limit=6', headers: {} })).to.eql([20])
    }
    expect(warn.callCount).to.equal(2)
    expect(warn.firstCall.firstArg).to.include('acceptsGET on none').and.include('@Req() request')
  })

  it('are left alone in a direct call', () => {
    expect(app.get(Items).user({ url: '/?limit=5' }, 'ada', 7)).to.eql(['ada', 7])
  })
})

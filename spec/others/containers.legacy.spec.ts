import 'reflect-metadata'
import { SetMetadata } from '@nestjs/common'
import { expect } from 'chai'
import { Container, inject, injectable, postConstruct } from 'inversify'
import { decoration, predecoration } from 'predecorate'
import { container, singleton } from 'tsyringe'

let calls: string[]
const counted = predecoration((call) => void calls.push(call.name))

describe('beside other people’s legacy decorators', () => {
  beforeEach(() => (calls = []))

  it('InversifyJS builds a class and runs its hooks, in either order', () => {
    @counted
    @injectable()
    class Above {
      constructor(@inject('port') readonly port: number) {}
      @counted @postConstruct() open() {}
    }
    @injectable()
    @counted
    class Below {
      constructor(@inject('port') readonly port: number) {}
      @postConstruct() @counted start() {}
    }
    const services = new Container()
    services.bind('port').toConstantValue(80)
    const ports = [Above, Below].map(
      (Class) => (
        services.bind<{ port: number }>(Class).toSelf(),
        services.get<{ port: number }>(Class).port
      ),
    )
    expect([ports, calls]).to.eql([
      [80, 80],
      ['Above', 'open', 'Below', 'start'],
    ])
  })

  it("NestJS's metadata is on the method that runs the hooks, in either order", () => {
    const around = decoration((call) => (calls.push(call.name), call.proceed()))
    class Routes {
      @around @SetMetadata('roles', ['a']) above() {}
      @SetMetadata('roles', ['b']) @around below() {}
    }
    const methods = [Routes.prototype.above, Routes.prototype.below]
    expect(methods.map((method) => (method(), Reflect.getMetadata('roles', method)))).to.eql([
      ['a'],
      ['b'],
    ])
    expect(calls).to.eql(['above', 'below'])
  })

  it("tsyringe's singleton is one where it is above ours, and two where it is below", () => {
    @singleton()
    @counted
    class Cured {}
    @counted
    @singleton()
    class Limited {}
    expect(container.resolve(Cured)).to.equal(container.resolve(Cured))
    expect(calls).to.eql(['Cured'])
    expect(container.resolve(Limited)).not.to.equal(container.resolve(Limited))
  })
})

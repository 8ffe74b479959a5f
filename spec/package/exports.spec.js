import { expect } from 'chai'
import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, posix } from 'node:path'
import { root } from '../support/process.js'
import { declared, read } from './entries.js'

/** What has been released. A name may be added here, and never dropped. */
const recorded = JSON.parse(read('spec/package/exports.json'))

describe('the entry points', () => {
  it('declare the recorded values and types', () => {
    expect(declared).to.eql(recorded)
  })

  for (const [entry, { values }] of Object.entries(recorded)) {
    it(`include ${entry}, which has those values for import and require`, async () => {
      expect(Object.keys(await import(entry))).to.have.members(values)
      expect(Object.keys(createRequire(import.meta.url)(entry))).to.have.members(values)
    })
  }
})

describe('the imports in lib/', () => {
  const ADD_ONS = [
    'http',
    'inject',
    'results',
    'schema',
    'dek',
    'xmod',
    'follow',
    'pending',
    'shapes',
  ]
  const ORDER = [
    ...ADD_ONS,
    'index',
    'registry',
    'builders',
    'targets',
    'kinds',
    'runner',
    'signature',
    'errors',
    'values',
  ]
  const rankOf = (path) => ORDER.indexOf(/^\w+/.exec(path)?.[0])

  const files = readdirSync(join(root, 'lib'), { recursive: true }).filter((file) =>
    file.endsWith('.ts'),
  )
  const imports = files.flatMap((file) =>
    [...read(`lib/${file}`).matchAll(/ from '(\.[^']+)'/g)].map(([, path]) => [
      file,
      posix.join(file, '..', path),
    ]),
  )

  it('point one way among the folders of http/', () => {
    const FOLDERS =
      'index providers endpoint responds accepts openapi request body values errors adapters response raw-request adapter reply misuse'
    const rankInHttp = (path) => FOLDERS.split(' ').indexOf(/^http\/([\w-]+)/.exec(path)[1])
    const within = imports.filter((pair) => pair.every((path) => path.startsWith('http/')))
    expect(within).to.have.length.above(100)
    expect(
      within.filter(([from, to]) => rankInHttp(from) < 0 || rankInHttp(to) < rankInHttp(from)),
    ).to.eql([])
  })

  it('join http/ to inject/ through inject/context alone', () => {
    const between = (from, to) =>
      imports.filter((pair) => pair[0].startsWith(from) && pair[1].startsWith(to))
    const used = new Set(between('http/', 'inject/').map(([, to]) => to))
    expect([...used]).to.eql(['inject/context.js'])
    expect(between('inject/', 'http/')).to.eql([])
  })

  it('point one way, and take the add-ons no further than the root entry and their own door', () => {
    // `inject` brings a kind of layer of its own, and `follow` is a part of it too.
    const isPublic = (path) => rankOf(path) < ADD_ONS.length && !/^(inject|follow)/.test(path)
    const isInner = (path) => rankOf(path) > ADD_ONS.length && path !== 'builders/add-ons.js'
    const wrong = imports.filter(
      ([from, to]) => rankOf(to) < rankOf(from) || (isPublic(from) && isInner(to)),
    )
    expect(imports).to.have.length.above(100)
    expect(wrong).to.eql([])
  })
})

// The one table of requests to which every framework must respond alike.

import { expect } from 'chai'

const search = { q: 'cats', page: 1, exact: false, sort: 'new' }
const good = [
  ['/search?q=cats', search],
  [
    '/search?q=caf%C3%A9+au%20lait&page=0&exact&other=1',
    { ...search, q: 'café au lait', page: 0, exact: true },
  ],
  ['/search?q=100%&page=&exact=OFF&sort=', { ...search, q: '100%', sort: '' }],
  ['/search?q=dogs&q=cats&__proto__[x]=1', search],
  ['/items', { tag: [], limit: 20 }],
  ['/items?tag[1]=b&tag[0]=a&limit=5', { tag: ['a', 'b'], limit: 5 }],
  [
    '/items?tag=a,b&from=2024-02-29T12:00+01:00',
    { tag: ['a,b'], limit: 20, since: '2024-02-29T11:00:00.000Z' },
  ],
  ['/schemas?size=3&ids=7', { size: 3, color: 'red', ids: [7] }],
  ['/schemas?size=3&color=blue&ids[]=1&ids[]=2', { size: 3, color: 'blue', ids: [1, 2] }],
  ['/async?code=ok', { code: 'ok' }],
  ['/json?filter=[1]', [1]],
  ['/me?user=root', { user: 'ada', view: 'full' }],
  ['/items?tag=&limit=', { tag: [], limit: 20 }],
  ['/search?q=a%26b%3Dc%2B%2541', { ...search, q: 'a&b=c+%41' }],
  ['/whole?from=2', { from: 2, to: 9 }],
  ['/params/7?id=8&params=9', { route: '7', id: '8' }],
]
const bad = [
  ['/search', { q: /is required/ }],
  [
    '/search?page=two&exact=maybe',
    { q: /required/, page: /decimal number.*"two"/, exact: /true or false/ },
  ],
  [
    '/items?limit=1.5&from=2023-02-29&tag[a]=1',
    { tag: /nested key/, limit: /whole number/, from: /ISO 8601/ },
  ],
  ['/schemas?size=10&color=green&ids=x', { size: /9/, color: /"red"/, ids: /integer/ }],
  ['/async?code=no', { code: /is unknown/ }],
  ['/json?filter={', { filter: /is not valid/ }],
  ['/small?a&b&c', { '': /at most 2 pairs/ }],
  ['/whole?from=10', { '': /is backwards/ }],
  ['/near?page_size=5', { pageSize: /"page_size".*"pageSize"/ }],
  ['/params/7', { id: /is required.*looked for in the query/ }],
]

/** The specs of a framework that serves `routes`. `get` returns the status, type and body for a path. */
export function itServesTheTable(get, { bareFlag = '&exact&' } = {}) {
  for (const [written, body] of good) {
    const path = written.replace('&exact&', bareFlag)
    it(`binds ${path}`, async () => {
      expect(await get(path)).to.eql({ status: 200, type: 'application/json', body })
    })
  }

  for (const [path, problems] of bad) {
    it(`rejects ${path}`, async () => {
      const { status, type: contentType, body } = await get(path)
      expect([status, contentType]).to.eql([400, 'application/problem+json'])
      expect(body)
        .to.have.keys('title', 'status', 'detail', 'errors')
        .and.include({ title: 'Bad Request', status })
      expect(body.errors.map(({ parameter }) => parameter)).to.eql(Object.keys(problems))
      for (const { parameter, detail } of body.errors) {
        expect(detail).to.match(problems[parameter])
        expect(body.detail).to.include(detail)
      }
    })
  }
}

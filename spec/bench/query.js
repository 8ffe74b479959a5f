// Binding four typed parameters, with and without the library. Both reject the same bad values.

import { acceptsGET, Integer } from 'predecorate/http'

const find = (q, page, price, exact) => q.length + page + price * 4 + Number(exact)

const WHOLE = /^[+-]?\d+$/
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
const TRUE = /^(?:1|t|true|y|yes|on)$/i
const FALSE = /^(?:0|f|false|n|no|off)$/i

function byHand({ url }) {
  const start = url.indexOf('?')
  const end = url.indexOf('#')
  const query = start < 0 ? '' : url.slice(start, end < 0 ? url.length : end)
  if (query.length > 2 ** 20) throw new Error('too long')
  const params = new URLSearchParams(query)
  if (params.size > 10_000) throw new Error('too many pairs')

  const errors = []
  const q = params.getAll('q').at(-1)
  if (q === undefined) errors.push('q')
  const pageText = params.getAll('page').at(-1)?.trim()
  const page = pageText ? Number(pageText) : 1
  if (pageText && !(WHOLE.test(pageText) && Number.isSafeInteger(page))) errors.push('page')
  const priceText = params.getAll('price').at(-1)?.trim()
  const price = priceText ? Number(priceText) : 0
  if (priceText && !(DECIMAL.test(priceText) && Number.isFinite(price))) errors.push('price')
  const exactText = params.getAll('exact').at(-1)?.trim()
  const exact = exactText ? TRUE.test(exactText) : false
  if (exactText && !exact && !FALSE.test(exactText)) errors.push('exact')
  if (errors.length > 0) throw new Error(errors.join())
  return find(q, page, price, exact)
}

const typed = acceptsGET({ q: String, page: Integer, price: Number, exact: Boolean })
const ours = typed((request, { q, page = 1, price = 0, exact = false }) =>
  find(q, page, price, exact),
)

const words = ['cats', 'black+cats', 'dogs', 'caf%C3%A9']
// By way of a buffer, as from a socket: a string made by joining is stored in pieces.
const requests = Array.from({ length: 64 }, (_, n) => ({
  url: Buffer.from(
    `/search?q=${words[n % 4]}&page=${n}&price=${n}.25&exact=${n % 3 === 0}`,
  ).toString(),
}))

const loopOver = (handler) => () => (calls) => {
  let sum = 0
  for (let i = 0; i < calls; i++) sum = (sum + handler(requests[i & 63])) | 0
  return sum
}

export const binding = { ours: loopOver(ours), 'hand-written': loopOver(byHand) }

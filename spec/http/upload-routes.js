// An endpoint that tells what it was sent, for each client and framework that uploads to it.

import { createHash } from 'node:crypto'
import { endpoint, openapi } from 'predecorate/http'

export const digestOf = (bytes) => createHash('sha1').update(bytes).digest('hex')

/** Every byte value, and so no text in any encoding. */
export const bytesOf = (length) =>
  Buffer.alloc(
    length,
    Uint8Array.from({ length: 251 }, (_, at) => 255 - at * 7),
  )

/** A value with each of its files as plain data. */
export async function told(value) {
  if (value instanceof File)
    return { name: value.name, type: value.type, digest: digestOf(await value.bytes()) }
  if (Array.isArray(value)) return Promise.all(value.map(told))
  return value ?? null
}

const form = {
  title: String,
  avatar: { type: File, required: false },
  photos: { type: [File], default: [] },
}
const tell = ({ title, avatar, photos }) => told([title, avatar, photos])

export const routes = {
  '/album': endpoint({ form })(tell),
  '/small': endpoint({ form, limits: { body: 2000 } })(tell),
}

/** A handler that sends a page. */
export function pageOf(html) {
  const headers = { 'content-type': 'text/html; charset=utf-8' }
  return endpoint()(() => new Response(`<!doctype html>${html}`, { headers }))
}

export const tagged = endpoint({
  form: { avatar: File, cover: form.avatar, photos: [File], tags: { default: ['a', 'b'] } },
})(({ avatar, cover, photos, tags }) => told([avatar, cover, photos, tags]))

export const document = openapi(
  { '/tagged': { POST: tagged } },
  { info: { title: 'Album', version: '1' } },
)

/** A `FormData` of keys and values in turn. */
export function formOf(...items) {
  const data = new FormData()
  for (let at = 0; at < items.length; at += 2) data.append(items[at], items[at + 1])
  return data
}

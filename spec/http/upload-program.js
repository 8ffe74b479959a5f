// For other runtimes: prints the response to an upload, and the statuses of all that are cut from it.

import { endpoint } from 'predecorate/http'

const form = { avatar: { type: File, required: false }, photos: { type: [File], default: [] } }
const save = endpoint({ form })(({ avatar, photos }) => [avatar, photos.map(({ name }) => name)])

const part = (key, name, content) =>
  `--B\r\nContent-Disposition: form-data; name="${key}"; filename="${name}"\r\n\r\n${content}\r\n`
const text = `${part('avatar', '', '')}${part('photos', 'été.txt', 'content')}--B--`
const headers = { 'content-type': 'multipart/form-data; boundary=B' }
const post = (body) => save(new Request('http://localhost/', { method: 'POST', headers, body }))

const cut = new Set()
for (let length = 1; length < text.length; length++)
  cut.add((await post(text.slice(0, length))).status)
console.log(JSON.stringify({ whole: await (await post(`${text}\r\n`)).json(), cut: [...cut] }))

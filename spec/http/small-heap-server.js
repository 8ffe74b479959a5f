// The process of memory.load.spec.js. It serves the same routes on each framework in its arguments.

import { endpoint } from 'predecorate/http'
import { z } from 'zod'
import { serve } from './frameworks.js'

const form = {
  file: { type: File, required: false },
  text: { default: '' },
  items: { type: [String], split: ',', default: [] },
}
const measure = ({ file, text, items }) => [file?.size ?? 0, text.length, items.length]
const routes = {
  '/upload': endpoint({ form })(measure),
  '/raised': endpoint({ form, limits: { body: 32 * 2 ** 20 } })(measure),
  '/json': endpoint({ body: z.string() })(({ body }) => body.length),
}

const origins = {}
for (const framework of process.argv.slice(2))
  origins[framework] = (await serve(framework, routes)).origin
process.on('disconnect', () => process.exit())
process.send(origins)

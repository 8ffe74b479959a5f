// The process of large-bodies.load.spec.js. It serves one endpoint on each framework that its arguments name.

import { endpoint } from 'predecorate/http'
import { z } from 'zod'
import { serve } from './frameworks.js'

const lengths = []
const count = endpoint({ body: z.array(z.unknown()) })(({ body }) => {
  lengths.push(body.length)
  return body.length
})

const origins = {}
for (const framework of process.argv.slice(2))
  origins[framework] = (await serve(framework, { '/': count })).origin

process.on('message', () => process.send({ lengths, peak: process.resourceUsage().maxRSS * 1024 }))
process.on('disconnect', () => process.exit())
process.send(origins)

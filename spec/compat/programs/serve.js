// For Bun and Deno: serves the app on a free loopback port, and prints the port.

import app from './app.js'

const { Bun, Deno } = globalThis
const address = { hostname: '127.0.0.1', port: 0 }
const { port } = Bun
  ? Bun.serve({ ...address, idleTimeout: 255, fetch: app.fetch })
  : Deno.serve({ ...address, onListen() {} }, app.fetch).addr
console.log(JSON.stringify({ port }))

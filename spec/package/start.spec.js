import { expect } from 'chai'
import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { exec, root } from '../support/process.js'

const PROGRAM = 'docs/examples/shop.js'

describe('the program of npm start', () => {
  it('shows a good request, a 400 and direct calls, and exits', () => {
    expect(exec(process.execPath, [PROGRAM]))
      .to.include('200 [{"name":"Trowel","price":9.75}]')
      .and.include('400 {"title":"Bad Request"')
      .and.include('200 {"amount":"11.90","currency":"EUR"}')
      .and.include('  [{"name":"Kettle","price":29.9}]')
      .and.include('  {"amount":"119.00","currency":"EUR"}')
  })

  it('stays up with --serve', async () => {
    const child = spawn(process.execPath, [PROGRAM, '--serve'], { cwd: root })
    try {
      let url
      for await (const line of createInterface(child.stdout)) {
        url = /curl '(.*)'/.exec(line)?.[1]
        if (url) break
      }
      expect(await (await fetch(url)).json()).to.have.length(2)
      expect((await fetch(new URL('/gross?net=ten', url))).status).to.equal(400)
      expect((await fetch(new URL('/nowhere', url))).status).to.equal(404)
    } finally {
      child.kill()
    }
  })
})

import { expect } from 'chai'
import { exec } from '../support/process.js'
import { read } from './entries.js'
import { compileNotes, PROGRAM, serveNotes } from './notes.js'

describe('the program of npm start', function () {
  this.timeout(120_000)
  before(compileNotes)

  it('is strict TypeScript with no cast', () => {
    expect(JSON.parse(read('package.json')).scripts.start).to.equal(`node ${PROGRAM}`)
    expect(JSON.parse(read('docs/examples/tsconfig.json')).compilerOptions.strict).to.equal(true)
    for (const file of ['database', 'notes', 'notes.test', 'server', 'start']) {
      const code = read(`docs/examples/${file}.ts`).replaceAll(/`[^`]*`|\/\/ .*/g, '')
      expect(code).not.to.match(/\bas\b|\bany\b|[\w)\]]!|@ts-/)
    }
  })

  it('prints the responses to its requests, and exits', () => {
    const note = '{"id":1,"title":"Buy tea for @bob and @zoe","author":"ada","tags":["home"]}'
    const printed = exec(process.execPath, [PROGRAM])
    const statuses = [...printed.matchAll(/^ {2}(\d{3}) /gm)].map(([, status]) => Number(status))
    expect(statuses).to.eql([201, 200, 200, 404, 401, 403, 400, 409, 200])
    // The list is asked for last, and lacks the note whose transaction was rolled back.
    expect(printed)
      .to.include(`201 ${note}`)
      .and.include(`200 [${note}]`)
      .and.include('200 {"name":"list.txt","size":13}')
      .and.include('"author":"bob"')
    // The savepoint of the unknown name fails, and only a note that is committed sends mail.
    expect(printed.match(/^ {2}\(.*\)$/gm)).to.eql([
      '  (the mention of zoe is rolled back)',
      '  (mail to bob: note 1 mentions you)',
    ])
  })

  it('has an HTTP test with a fake user, which passes', () => {
    const args = ['--test', '--test-reporter=tap', 'build/notes/notes.test.js']
    expect(exec(process.execPath, args)).to.match(/^# pass 2$/m)
  })

  it('stays up with --serve, and has its document and Swagger UI', async () => {
    const { origin, close } = await serveNotes()
    try {
      expect(await (await fetch(`${origin}/notes`)).json()).to.have.length(2)
      expect((await fetch(`${origin}/notes/9007199254740991`)).status).to.equal(404)
      const { paths } = await (await fetch(`${origin}/openapi.json`)).json()
      expect(paths).to.have.keys('/notes', '/notes/{id}', '/notes/{id}/file')
      expect(await (await fetch(`${origin}/swagger-ui-bundle.js`)).text()).to.include(
        'SwaggerUIBundle',
      )
    } finally {
      close()
    }
  })
})

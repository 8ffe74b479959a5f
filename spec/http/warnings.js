import sinon from 'sinon'

/** Keeps the console's warnings of each spec in a suite. It returns a function that lists them. */
export function captureWarnings() {
  let warn
  beforeEach(() => (warn = sinon.stub(console, 'warn')))
  afterEach(() => warn.restore())
  return () => warn.args.map(([message]) => message)
}

// What programs/lifetimes.js must report, on a runtime with AsyncLocalStorage and on one without.

import { expect } from 'chai'

export function expectShared({ committed, circle }) {
  expect(committed).to.eql(['ab', 'cde', 'f'])
  expect(circle).to.match(/^BAD_HOOK .*"db" waits for the app provider/)
}

export function expectUnsupported({ unsupported }) {
  expect(unsupported).to.match(/^BAD_CONFIG .*"tx".*'outermost'.*set globalThis\.AsyncLocalStorage/)
}

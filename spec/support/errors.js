import { expect } from 'chai'
import { DecorationError } from 'predecorate'

export function thrownBy(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  return expect.fail('expected an error')
}

export function rejectionOf(promise) {
  return promise.then(
    () => expect.fail('expected a rejection'),
    (error) => error,
  )
}

/** Expects an action to throw a `DecorationError` with this code, and these words in its message. */
export function expectMisuse(action, code, ...words) {
  const error = thrownBy(action)
  expect(error, error.stack).to.be.instanceOf(DecorationError).and.instanceOf(TypeError)
  expect(error.code, error.message).to.equal(code)
  for (const word of words) expect(error.message).to.include(word)
}

export function raise(error) {
  throw error
}

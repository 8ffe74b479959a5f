// The errors for a mistake in a program, which no client is told of.

import { DecorationError } from '../index.js'

export function badParams(message: string, wrong?: { got: unknown }): DecorationError {
  return new DecorationError('BAD_PARAMS', message, wrong)
}

export function badResult(message: string, wrong?: { got: unknown }): DecorationError {
  return new DecorationError('BAD_RESULT', message, wrong)
}

export function badCall(message: string): DecorationError {
  return new DecorationError('BAD_CALL', message)
}

// What the name of a handler's parameter tells.

import type { Signature } from '../../index.js'
import type { HandlerCall } from '../adapters/calls.js'
import { extraIn, type Extra } from './extras.js'

/** Finds the value for one of the framework's parameters. */
export type Picker = (call: HandlerCall) => unknown

const EXTRAS: Record<string, Extra> = {
  res: 'response',
  response: 'response',
  reply: 'response',
  env: 'env',
  ctx: 'context',
  context: 'context',
  next: 'next',
}

/** A name without the digits that a bundler adds where it shadows another: `page2`, `page$1`. */
function withoutDigits(name = ''): string {
  return name.replace(/\$?\d+$/, '')
}

/** How to find the value for a parameter named like one of a framework's, wherever it stands. */
export function pickerFor(name = '', responseName?: string): Picker | undefined {
  const stem = withoutDigits(name).replace(/^_+/, '')
  const known = stem === responseName ? 'response' : stem
  if (!Object.hasOwn(EXTRAS, known)) return undefined
  const extra = EXTRAS[known]!
  return (call) => extraIn(call, extra)
}

/** `page` for a lone `page2`. Beside `line1`, a `line2` is taken to be meant. */
export function stemOf(signature: Signature, name: string): string | undefined {
  const stem = withoutDigits(name)
  const siblings = signature.filter((parameter) => withoutDigits(parameter.name) === stem)
  return stem !== name && siblings.length === 1 ? stem : undefined
}

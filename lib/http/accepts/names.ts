// What the name of a handler's parameter tells.

import type { Signature } from '../../index.js'
import { isFunction, type Extra, type HandlerArgs } from '../adapter.js'
import type { HandlerCall } from '../adapters/calls.js'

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

/** Where an extra stands on a framework that passes it as an argument. */
function amongArguments(args: HandlerArgs, extra: Extra): unknown {
  if (extra === 'next') return args.find(isFunction)
  const objects = args.slice(1).filter((arg) => typeof arg === 'object')
  return objects.at(extra === 'context' ? -1 : 0)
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
  return ({ adapter, args }) => adapter.extras?.[extra]?.(args) ?? amongArguments(args, extra)
}

/** `page` for a lone `page2`. Beside `line1`, a `line2` is taken to be meant. */
export function stemOf(signature: Signature, name: string): string | undefined {
  const stem = withoutDigits(name)
  const siblings = signature.filter((parameter) => withoutDigits(parameter.name) === stem)
  return stem !== name && siblings.length === 1 ? stem : undefined
}

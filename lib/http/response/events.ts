// The text of a server-sent event. No value can end its field, or begin another event.

import { refuseUnknownKeys } from '../../index.js'
import { badResult } from '../misuse.js'

const WHO = 'A server-sent event'
const ONE_LINE = /^[^\r\n\0]*$/

/** Formats `{ data, event, id, retry }`. `data` that is no string is sent as JSON. */
export function formatEvent(fields: Record<string, unknown>): string {
  refuseUnknownKeys(fields, ['data', 'event', 'id', 'retry'], WHO, 'BAD_RESULT')
  const { data, event, id, retry } = fields
  const text: string | undefined = typeof data === 'string' ? data : JSON.stringify(data)
  const lines = text?.split(/\r\n?|\n/).map((line) => `data: ${line}\n`) ?? []
  return `${field('event', event)}${field('id', id)}${field('retry', retry)}${lines.join('')}\n`
}

function field(name: string, value: any): string {
  if (value === undefined || value === null) return ''
  const [pattern, expected] =
    name === 'retry' ? [/^\d+$/, 'a whole number of milliseconds'] : [ONE_LINE, 'one line']
  if (typeof value !== 'object' && pattern.test(value)) return `${name}: ${value}\n`
  throw badResult(`${WHO}: ${name} must be ${expected}`)
}

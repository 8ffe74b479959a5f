import { isFunction, type Message } from './adapter.js'

/** The value of a header, by its lower-case name. Several lines are joined as HTTP joins them. */
export function headerIn({ headers }: Message, name: string): string | undefined {
  if (isFunction(headers?.get)) return headers.get(name) ?? undefined
  const value: unknown = headers?.[name]
  if (Array.isArray(value)) return value.join(name === 'cookie' ? '; ' : ', ')
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined
}

/** The lower-case names of all headers. */
export function headerNamesIn({ headers }: Message): string[] {
  return isFunction(headers?.get) ? [...headers.keys()] : Object.keys(headers ?? {})
}

import { isFunction, type HeaderStore, type Message } from '../adapter.js'
import { linesOf } from '../response/merge.js'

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

/** The store of a framework that keeps a `Headers`. `append` with no value removes a header. */
export function storeOver(
  current: () => Headers,
  append: (name: string, value?: string) => void,
): HeaderStore {
  return {
    getHeaders() {
      const headers = current()
      const cookies = headers.getSetCookie()
      return { ...Object.fromEntries(headers), ...(cookies[0] && { 'set-cookie': cookies }) }
    },
    setHeader: (name, value) => linesOf(value).forEach((line) => append(name, line)),
    removeHeader: (name) => append(name),
  }
}

/** Returns a function that puts a jar back as it is now. A jar is an object with a key for each cookie. */
export function saveJar(jar: Record<string, object> = {}): () => void {
  const saved = Object.entries(jar).map(([name, cookie]) => [name, { ...cookie }] as const)
  return () => {
    for (const name of Object.keys(jar)) delete jar[name]
    for (const [name, cookie] of saved) jar[name] = { ...cookie }
  }
}

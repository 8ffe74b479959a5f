// The parameters of a header, such as the `charset` of a `Content-Type`.

/**
 * A value is quoted with backslash escapes, quoted without them, or bare. Browsers escape no
 * backslash, so one that ends a value must not hide the closing quote.
 */
const PARAMETER =
  /;([^;=]*)(?:=\s*(?:"((?:[^"\\]|\\.)*)"\s*|"(.*?)"\s*|([^;]*[^; \t])?[ \t]*))?(?=;|$)/gsy

const MAX_PARAMETERS = 32

/** Returns the parameters by their lower-case names, or `undefined` if they are malformed. */
export function parseParameters(header: string): Map<string, string> | undefined {
  const parameters = new Map<string, string>()
  let count = 0
  for (const match of header.replace(/^[^;]*/, '').matchAll(PARAMETER)) {
    const [, spelling, escaped, literal, bare] = match
    const name = spelling!.trim().toLowerCase()
    const value = escaped?.replace(/\\(["\\])/g, '$1') ?? literal ?? bare
    const isAmbiguous = parameters.has(name) && parameters.get(name) !== value
    if (++count > MAX_PARAMETERS || isAmbiguous || bare?.startsWith('"')) return undefined
    if (value !== undefined) parameters.set(name, value)
  }
  return parameters
}

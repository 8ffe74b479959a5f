/** The kinds of misuse. A code keeps its meaning from release to release; a message may change. */
export type DecorationErrorCode =
  | 'BAD_ARGUMENT'
  | 'BAD_CALL'
  | 'BAD_CONFIG'
  | 'BAD_HOOK'
  | 'BAD_INSTANCE'
  | 'BAD_ORDER'
  | 'BAD_PARAMS'
  | 'BAD_RESULT'
  | 'BAD_STEP'
  | 'BAD_TARGET'
  | 'DUPLICATE_ENTRY'
  | 'LEGACY_FIELD'
  | 'LOST_DEFAULT'
  | 'MISSING_PARAMS'
  | 'NO_PLACE'
  | 'ORDER_CYCLE'
  | 'RENAMED_PARAMETER'
  | 'REPEATED_OPTION'
  | 'SECOND_SUPPLIER'
  | 'TOO_MANY_PARAMS'
  | 'TRANSACTION'
  | 'UNKNOWN_ENTRY'
  | 'UNKNOWN_OPTION'

/** Thrown when a decorator is built, applied or used wrongly. Branch on `code`. */
export class DecorationError extends TypeError {
  override name = 'DecorationError'
  declare readonly code: DecorationErrorCode

  /** With `{ got }`, the message ends by describing that value: `…, not the number 5`. */
  constructor(code: DecorationErrorCode, message: string, wrong?: { got: unknown }) {
    super(wrong ? `${message}, not ${describe(wrong.got)}` : message)
    this.code = code
  }
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (typeof value === 'function') return 'a function'
  if (Array.isArray(value)) return 'an array'
  if (typeof value === 'object') return 'an object'
  if (typeof value === 'string') return `the string ${JSON.stringify(value.slice(0, 40))}`
  return `the ${typeof value} ${String(value as number)}`
}

/** How a message about a layer begins, from the names of its two parts: `retry on placeOrder`. */
export function layerLabel(decorator: string, target: string): string {
  return `${decorator} on ${target || 'an anonymous function'}`
}

export function listed(names: readonly string[]): string {
  return names.join(', ') || '(none)'
}

/** Throws unless every key is a known one, so that a misspelt setting is never ignored. */
export function refuseUnknownKeys(
  given: object,
  known: readonly string[],
  who: string,
  code: DecorationErrorCode,
): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key))
  if (unknown === undefined) return
  throw new DecorationError(
    code,
    `${who}: unknown option "${unknown}"; the options are ${listed(known)}`,
  )
}

const MOST_QUOTED = 60

/** A client's text, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED)}…` : text)
}

interface Facts {
  /** The text that was sent. */
  readonly got?: string
  /** What a schema threw. */
  readonly cause?: unknown
  /** Whether the fault is that nothing was sent. */
  readonly missing?: boolean
}

/** Stands in the place of a value that could not be read. Bad input is too common to throw for. */
export class Refusal {
  readonly rule: string
  readonly facts: Facts

  constructor(rule: string, facts: Facts = {}) {
    this.rule = rule
    this.facts = facts
  }

  /** What the client reads. */
  get detail(): string {
    const { got } = this.facts
    return got === undefined ? this.rule : `${this.rule}, not ${quoted(got)}`
  }

  /** The same with a remark in brackets. */
  noting(remark: string): Refusal {
    return new Refusal(`${this.rule} (${remark})`, this.facts)
  }

  /** The same, said of the item of a list that has this index. */
  ofItem(index: number): Refusal {
    return new Refusal(`item ${index + 1}: ${this.rule}`, this.facts)
  }
}

/** The refusals of one part of a request, each with its key. One about the whole part has `''`. */
export class Refusals {
  readonly list: readonly (readonly [key: string, refusal: Refusal])[]

  constructor(list: Refusals['list']) {
    this.list = list
  }
}

/** The refusal of a required value that was not sent. `expected` completes "must be …". */
export function missing(expected?: string): Refusal {
  const rule = expected ? `is required, and must be ${expected}` : 'is required'
  return new Refusal(rule, { missing: true })
}

/** Tells a client that has joined the items of a list with commas what to send instead. */
export function withListHint(refusal: Refusal, text: string | null): Refusal {
  return text?.includes(',') ? refusal.noting('to send several, repeat the key') : refusal
}

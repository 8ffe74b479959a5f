const MOST_QUOTED = 60

/** No more faults than this are shown, so no more are put into words. */
export const MOST_LISTED = 100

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
  /** The other faults of the same value, such as those of its later items. */
  readonly also?: readonly Refusal[]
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

  /** The same, followed by other faults of its value. */
  and(also: readonly Refusal[]): Refusal {
    return also.length > 0 ? new Refusal(this.rule, { ...this.facts, also }) : this
  }
}

/** The refusals of one part of a request, each with its key. One about the whole part has `''`. */
export class Refusals {
  readonly list: readonly (readonly [key: string, refusal: Refusal])[]
  /** How many more faults were found than are in the list. */
  readonly unlisted: number

  constructor(list: Refusals['list'], unlisted = 0) {
    this.list = list.flatMap(([key, { rule, facts }]) => {
      const { also = [], ...own } = facts
      return [new Refusal(rule, own), ...also].map((one) => [key, one] as const)
    })
    this.unlisted = unlisted
  }
}

/** The refusal of a required value that was not sent. `expected` completes "must be …". */
export function missing(expected?: string): Refusal {
  const rule = expected ? `is required, and must be ${expected}` : 'is required'
  return new Refusal(rule, { missing: true })
}

/** The refusal of a list's item. A client that has joined several with commas is told what to do. */
export function ofItem(refusal: Refusal, index: number, text: string | null): Refusal {
  const said = new Refusal(`item ${index + 1}: ${refusal.rule}`, refusal.facts)
  return text?.includes(',') ? said.noting('to send several, repeat the key') : said
}

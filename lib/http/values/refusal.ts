const MAX_QUOTED = 60

/** No more issues than this are shown, so no more get a message. */
export const MOST_LISTED = 100

/** A client's string, quoted and shortened for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text)
}

interface Facts {
  /** The string that was sent. */
  readonly got?: string
  /** What a schema threw. */
  readonly cause?: unknown
  /** Whether the issue is that nothing was sent. */
  readonly missing?: boolean
  /** The other issues of the same value, such as those of its later items. */
  readonly also?: readonly Refusal[]
}

/** Why a value is invalid. It is returned in the value's place, since bad input is common. */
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

  /** The same, followed by other issues of its value. */
  and(also: readonly Refusal[]): Refusal {
    return also.length > 0 ? new Refusal(this.rule, { ...this.facts, also }) : this
  }
}

/** The issues of one part of a request, each with its key. One about the whole part has `''`. */
export class Refusals {
  readonly list: readonly (readonly [key: string, issue: Refusal])[]
  /** How many more issues were found than are in the list. */
  readonly unlisted: number

  constructor(list: Refusals['list'], unlisted = 0) {
    this.list = list.flatMap(([key, { rule, facts }]) => {
      const { also = [], ...own } = facts
      return [new Refusal(rule, own), ...also].map((one) => [key, one] as const)
    })
    this.unlisted = unlisted
  }
}

/** The issue of a required value that was not sent. `expected` completes "must be …". */
export function missing(expected?: string): Refusal {
  const rule = expected ? `is required, and must be ${expected}` : 'is required'
  return new Refusal(rule, { missing: true })
}

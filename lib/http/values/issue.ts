const MAX_QUOTED = 60

/** No more issues than this are shown, so no more get a message. */
export const MAX_ISSUES = 100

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
  readonly also?: readonly Issue[]
}

/** Why a value is invalid. It is returned in the value's place, since bad input is common. */
export class Issue {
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
  withNote(remark: string): Issue {
    return new Issue(`${this.rule} (${remark})`, this.facts)
  }

  /** The same, followed by other issues of its value. */
  and(also: readonly Issue[]): Issue {
    return also.length > 0 ? new Issue(this.rule, { ...this.facts, also }) : this
  }
}

/** The issues of one part of a request, each with its key. One about the whole part has `''`. */
export class PartIssues {
  readonly entries: readonly (readonly [key: string, issue: Issue])[]
  /** How many more issues were found than are in `entries`. */
  readonly unlisted: number

  constructor(entries: PartIssues['entries'], unlisted = 0) {
    this.entries = entries.flatMap(([key, { rule, facts }]) => {
      const { also = [], ...own } = facts
      return [new Issue(rule, own), ...also].map((one) => [key, one] as const)
    })
    this.unlisted = unlisted
  }
}

/** The one issue of a whole part. */
export function ofWhole(issue: Issue): PartIssues {
  return new PartIssues([['', issue]])
}

/** The issue of a required value that was not sent. `expected` completes "must be …". */
export function missing(expected?: string): Issue {
  const rule = expected ? `is required, and must be ${expected}` : 'is required'
  return new Issue(rule, { missing: true })
}

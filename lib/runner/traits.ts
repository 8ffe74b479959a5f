/** What a step does, as far as other layers must know it. Code asks these, and never a name. */
export interface Traits {
  /** What `layersOf` reports as its kind. A step without one is not listed. */
  readonly listedAs: Kind | undefined
  /** Whether it returns something else in place of the result, such as an array for a generator. */
  readonly replacesResult: 'always' | 'maybe' | 'never'
  /** Set where a post hook has params but never looks at its call, so that none need be made. */
  readonly ignoresCall?: true
  /** Set on the layers of `inject`, which share the values of their providers. */
  readonly provides?: true
  /** Set where it is a plain wrapper, through which those values cannot go. */
  readonly dropsResolved?: boolean
  /** Set where it states the names of the parameters, which no minifier can then change. */
  readonly statesNames?: boolean
  /** Set where it expects a framework's arguments, such as a request and a response. */
  readonly takesHandlerArguments?: true
  /** Set where it sends the result to a framework whose call it can tell from a direct one. */
  readonly sendsResult?: true
  /** Set where it drops the arguments that it gets, and passes on one object of its own. */
  readonly passesOneObject?: true
}

/** Which builder made a layer. */
export type Kind = 'pre' | 'post' | 'error' | 'around' | 'co' | 'deferred'

import type { AnyFunction } from '../values.js'

/** One call of a decorated function, as one layer sees it. */
export interface Call<State = undefined> {
  /** The undecorated function. Calling it skips every decorator. */
  readonly fn: AnyFunction
  /** The name of the member or function. */
  readonly name: string
  /** The receiver: `this` in the function. */
  readonly self: any
  /** The arguments as they reach this layer. Changes to the array show in inner layers only. */
  args: any[]
  /** The last argument if it is a plain object, else an empty object. */
  readonly kwargs: Readonly<Record<string, any>>
  /** The arguments by parameter name and destructured key. */
  readonly named: Readonly<Record<string, any>>
  /** What the `state` factory returned for this function and, by default, this receiver. */
  readonly state: State
}

/** The result of `call.answer`. A hook that returns it adds the value to the function's type. */
export interface Answer<Value> {
  readonly '~answer': Value
}

/** The call that pre and error hooks get. */
export interface AnswerableCall<State = undefined> extends Call<State> {
  /** Makes a value the result: a pre hook skips what is inside, and an error hook recovers. */
  readonly answer: <Value = undefined>(value?: Value) => Answer<Value>
}

/** The call that around hooks get. */
export interface AroundCall<State = undefined> extends Call<State> {
  /**
   * Runs what is inside, and returns its result. An array replaces the arguments, and an object
   * updates them by name.
   */
  readonly proceed: (args?: readonly unknown[] | Readonly<Record<string, unknown>>) => any
}

/** The call that co hooks get. `yield* call` runs what is inside and returns its settled result. */
export interface CoCall<State = undefined> extends Call<State> {
  [Symbol.iterator](): Generator<Call<State>, any, any>
}

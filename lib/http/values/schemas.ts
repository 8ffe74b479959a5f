// One value through a Standard Schema.

import { after } from '../../pending.js'
import type { Input } from '../../schema/input.js'
import { libraryOf } from '../../schema/libraries.js'
import type { StandardSchema } from '../../schema/standard.js'
import { offer, Trial } from './trial.js'
import type { Way } from './ways.js'

/**
 * What a schema takes. It is asked when first needed, since a lazy schema may not be ready before.
 */
export function lazyInputOf(schema: StandardSchema): () => Input {
  let input: Input | undefined
  return () => (input ??= libraryOf(schema).inputOf(schema))
}

/**
 * The schema's output for the first way that it takes, a refusal, or a promise of either. Without
 * any way, the schema is asked what it makes of no value.
 */
export function readThrough(schema: StandardSchema, ways: readonly Way[]): unknown {
  const trial = new Trial(schema, ways)

  function attempt(): unknown {
    if (trial.way.barred) return trial.way.fault
    return after(offer(schema, trial.way.value), (result) => {
      if (trial.hear(Array.from(result.issues ?? []))) return attempt()
      const output = result.issues ? undefined : result.value
      return trial.refusal(output) ?? output
    })
  }
  return attempt()
}

import type { InputOf, OutputOf, StandardSchema } from '../../schema/standard.js'

/** The schemas directly within a definition of zod 4. */
type Parts<Def> =
  | Def[keyof Def & ('element' | 'innerType' | 'valueType')]
  | (Def extends { shape: infer Shape } ? Shape[keyof Shape] : never)
  | (Def extends { options: readonly (infer Option)[] } ? Option : never)

/** Holds `true` if there is a codec within a few levels. A schema may be recursive. */
type HasCodec<Schema, Levels extends unknown[] = []> = Levels['length'] extends 8
  ? false
  : Schema extends { _zod: { def: infer Def } }
    ? Def extends { reverseTransform: Function }
      ? true
      : HasCodec<Parts<Def>, [...Levels, unknown]>
    : false

/** What a function may return for a schema: its input, or with codecs also its output. */
export type ResultOf<Schema extends StandardSchema> =
  | InputOf<Schema>
  | (true extends HasCodec<Schema> ? OutputOf<Schema> : never)

// The types of what a user declares, and of the values that come of it.

import type { OutputOf, StandardSchema } from '../../schema/standard.js'

/** The type of `Integer`. */
export interface IntegerType {
  readonly '~type': 'Integer'
}

type ItemType =
  | StringConstructor
  | NumberConstructor
  | BooleanConstructor
  | DateConstructor
  | BigIntConstructor
  | IntegerType
  | StandardSchema

/** A built-in type, a Standard Schema, or an array of one of them: `[String]`. */
export type QueryType = ItemType | readonly ItemType[]

/** A type with its options. */
export interface LongForm {
  /** Without it, the default decides the type, or else it is `String`. */
  type?: QueryType | undefined
  /** The key in the query, where that is not the parameter's name. */
  alias?: string | undefined
  /** A separator for an array, such as `','`. */
  split?: string | undefined
  /** The value when the query has none. One of another type is parsed as if it had been sent. */
  default?: unknown
  /** Overrides whether a query without it is rejected. */
  required?: boolean | undefined
}

/** The first param of `acceptsGET`: a type for each name. */
export type QueryTypes = Record<string, QueryType | LongForm>

/** The class `File`, by its shape: the DOM's types and Node's each declare their own. */
type FileType = abstract new (...args: any[]) => { readonly lastModified: number; size: number }

type FormType = QueryType | FileType | readonly FileType[]

/** A type for each name of a form, which may also hold files. */
export type FormTypes = Record<
  string,
  FormType | (Omit<LongForm, 'type'> & { type: FormType }) | LongForm
>

/** The largest query that is read. */
export interface Limits {
  /** In characters. The default is 1,048,576. */
  length?: number | undefined
  /** The default is 10,000. */
  pairs?: number | undefined
}

/** The limits of a query or a form, and that of a body. */
export interface BodyLimits extends Limits {
  /** In bytes. The default is 1,048,576, or 33,554,432 where a file is declared. */
  body?: number | undefined
}

/**
 * What to do about a key that was surely meant for a parameter and is not its key, as `page_size`
 * for `pageSize`: warn once on the console, reject the request, or nothing. It is never bound.
 */
export type NearMisses = 'warn' | 'refuse' | 'ignore'

type ValueOf<Type> = Type extends StandardSchema
  ? OutputOf<Type>
  : Type extends readonly (infer Item)[]
    ? ValueOf<Item>[]
    : Type extends DateConstructor
      ? Date
      : Type extends IntegerType
        ? number
        : Type extends (value: never) => infer Value
          ? Value
          : Type extends FileType
            ? InstanceType<Type>
            : ValueOfOptions<Type>

type Widened<Value> = Value extends readonly (infer Item)[]
  ? ([Item] extends [never] ? string : Widened<Item>)[]
  : Value extends { valueOf(): infer Primitive extends number | bigint | boolean }
    ? Value extends Date
      ? Date
      : Primitive
    : string

/** The condition keeps this name out of hovers. */
type ValueOfOptions<Options> = Options extends unknown
  ? | (Options extends { type: infer Type }
        ? ValueOf<Type>
        : Options extends { default: infer Value }
          ? Widened<Value>
          : any)
    | (Options extends { default: infer Value }
        ? Extract<Value, null | undefined>
        : Options extends { required: false }
          ? undefined
          : never)
  : never

/**
 * The values that are bound for some types, or for one object schema.
 * @example Query<{ tag: [StringConstructor] }> // { tag: string[] }
 */
export type Query<Types> = Types extends StandardSchema
  ? OutputOf<Types>
  : { -readonly [Name in keyof Types]: ValueOf<Types[Name]> }

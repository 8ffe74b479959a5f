// The part of the Standard Schema interface (standardschema.dev) that is used here.

/** One thing that a schema found wrong. */
export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

/** A validation failed if its result has `issues`. */
export type SchemaResult<Output = unknown> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] }

/** A schema of zod, valibot, ArkType or any other library that implements Standard Schema. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>
    readonly types?: { readonly output: Output } | undefined
  }
}

export type OutputOf<Schema extends StandardSchema> = NonNullable<
  Schema['~standard']['types']
>['output']

/** What a schema takes. One that does not say takes anything. */
export type InputOf<Schema extends StandardSchema> =
  NonNullable<Schema['~standard']['types']> extends { readonly input: infer Input }
    ? Input
    : unknown

/** A schema may be an object or, as in ArkType, a function. */
export function isSchema(value: unknown): value is StandardSchema {
  return (
    typeof (value as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function'
  )
}

/** Where an issue is, as keys joined by dots. */
export function pathOf({ path = [] }: SchemaIssue): string {
  return Array.from(path, (part) => String(typeof part === 'object' ? part.key : part)).join('.')
}

const MOST_ISSUES_SPELLED = 5

/** The first few issues as one line, each after its path. */
export function spellIssues(issues: readonly SchemaIssue[]): string {
  // `Array.from`, because ArkType's lists are subclasses that `map` and `slice` would construct.
  const lines = Array.from(issues, (issue) =>
    issue.path?.length ? `${pathOf(issue)}: ${issue.message}` : issue.message,
  )
  const more = lines.length - MOST_ISSUES_SPELLED
  return lines.slice(0, MOST_ISSUES_SPELLED).join('; ') + (more > 0 ? `; and ${more} more` : '')
}

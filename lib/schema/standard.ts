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

/** A result that has only the first of its issues, and counts the others. */
export type ValidationResult = SchemaResult & { readonly unlisted?: number }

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

/** What a schema accepts. One that does not say accepts anything. */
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

/** The keys that lead to an issue. */
export function keysTo({ path = [] }: SchemaIssue): PropertyKey[] {
  // `Array.from`, because ArkType's arrays are subclasses that `map` and `slice` would construct.
  return Array.from(path, (part) => (typeof part === 'object' ? part.key : part))
}

/** Where an issue is, as keys joined by dots. */
export function pathOf(issue: SchemaIssue): string {
  return keysTo(issue).map(String).join('.')
}

const MAX_LINES = 5

/** A line for each of the first few issues, after its path. The last line counts the others. */
export function linesOf(issues: readonly SchemaIssue[], unlisted = 0): string[] {
  const length = Math.min(issues.length, MAX_LINES)
  const more = issues.length + unlisted - length
  return Array.from({ length }, (_, at) => {
    const issue = issues[at]!
    const line = issue.path?.length ? `${pathOf(issue)}: ${issue.message}` : issue.message
    return more > 0 && at === length - 1 ? `${line}; and ${more} more` : line
  })
}

/** The first few issues as one line. */
export function formatIssues(issues: readonly SchemaIssue[], unlisted = 0): string {
  return linesOf(issues, unlisted).join('; ')
}

// Early errors for the schema of a file that is declared outside a form.

import { isThenable } from '../../index.js'
import { isOnlyFiles } from '../../schema/files.js'
import type { Input } from '../../schema/input.js'
import { inputOf } from '../../schema/libraries.js'
import { placesIn } from '../../schema/places.js'
import { pathOf, type StandardSchema } from '../../schema/standard.js'
import { misplacedFile } from '../values/declaration.js'
import { offer } from '../values/offer.js'
import type { Part } from '../values/part.js'

/** The paths at which an input accepts nothing but a file. */
function filesIn(lazyInput: () => Input): string[] {
  try {
    return placesIn(lazyInput())
      .filter(({ input }) => isOnlyFiles(input))
      .map(({ path }) => path)
  } catch {
    // A lazy schema may not be ready yet.
    return []
  }
}

/** Throws if one of a part's values can only be a file. */
export function refuseFilesIn(who: string, { wanted }: Part): void {
  const file = wanted.find(({ input }) => filesIn(input).length > 0)
  if (file) throw misplacedFile(`${who}: "${file.key}"`)
}

/** Throws if a JSON body must have a file. One that is optional may serve a form elsewhere. */
export function refuseFilesInBody(who: string, body: StandardSchema): void {
  const paths = filesIn(() => inputOf(body))
  if (paths.length === 0) return
  if (paths.includes('') || paths.includes('*')) throw misplacedFile(who)
  const result = offer(body, {})
  const required = isThenable(result) ? [] : (result.issues ?? []).map(pathOf)
  const key = required.find((one) => paths.includes(one) || paths.includes(`${one}.*`))
  if (key !== undefined) throw misplacedFile(`${who}: "${key}"`)
}

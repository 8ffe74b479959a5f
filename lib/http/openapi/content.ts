// The `content` of a request body or a response.

import { mapValues } from '../../schema/json-schema.js'
import { JSON_FORMAT } from '../body/json.js'

/** The fields of each media type, such as its `schema`. */
export type Content = Record<string, Record<string, any>>

const isJSON = (type: string): boolean => JSON_FORMAT.types.test(type)
const withoutParameters = (type: string): string => type.replace(/\s*;.*/, '')

/** Whether the user's content needs no schema of ours: each type has one, or is not JSON. */
export function replacesSchema(given?: Content): boolean {
  const isComplete = ([type, fields]: [string, Content[string]]): boolean =>
    fields?.schema !== undefined || !(isJSON(type) || type === '*/*')
  return !!given && Object.entries(given).every(isComplete)
}

/**
 * Merges the user's content over ours, so that an example keeps the schema beside it. A user who
 * names a media type that we did not is correcting us, and then only their types are listed.
 */
export function mergeContent(own: Content = {}, given?: Content): Content {
  if (!given) return own
  const ownJSON = own[Object.keys(own).find(isJSON) ?? '']
  const merged = mapValues(given, (fields, type) => {
    const base = own[withoutParameters(type)] ?? (isJSON(type) ? ownJSON : undefined)
    const encoding = mapValues(fields?.encoding ?? {}, (one, key) => ({
      ...base?.encoding?.[key],
      ...one,
    }))
    return {
      ...base,
      ...fields,
      ...(fields?.encoding && { encoding: { ...base?.encoding, ...encoding } }),
    }
  })
  const types = Object.keys(given)
  return types.length > 0 && types.every((type) => type in own) ? { ...own, ...merged } : merged
}

// Decodes the bytes of a form, urlencoded or multipart, into the values of its keys.

import { HttpError } from '../errors/http-error.js'
import type { Bytes } from '../reply.js'
import { unescapeBytes } from '../values/decode.js'
import { bytesOf, decodeStrictly, decodeUTF8 } from '../values/escapes.js'
import { readEntries, type Entry, type FileRule } from '../values/files.js'
import { Issue } from '../values/issue.js'
import { readPairs, slotOf, type Found, type PairLimits } from '../values/pairs.js'
import { parseMultipart, type BodyPart } from './multipart.js'
import { charsetOf, decodeAs, decodeDocument, isLegacy } from './text.js'

/** What reading the bytes of a form depends on. */
export interface FormRules {
  readonly keys: readonly string[]
  /** The keys whose values are parsed as JSON. */
  readonly jsonKeys: readonly string[]
  /** How each key takes files. */
  readonly rules: readonly FileRule[]
  /** `body` is in bytes, and so is `text`, which is for all but the files. `json` is in characters. */
  readonly limits: PairLimits & { body: number; text: number; json: number }
}

/** The issue of a file name or a key whose charset is unknown. */
export const BAD_NAME = /* @__PURE__ */ new Issue('has a key or a file name that is not UTF-8')

/** Throws a 413 if a form has more bytes outside its files than the limit. */
export function assertTextFits(size: number, { limits }: FormRules): void {
  if (size > limits.text)
    throw new HttpError(413, `The text fields of the form must be at most ${limits.text} bytes`)
}

const notIn = (charset = 'utf-8'): Issue =>
  new Issue(`has a text that is no ${charset.toUpperCase()}`)

/** Reads a urlencoded form, whose escapes are in the charset that it is labelled with. */
export function readUrlencoded(body: Bytes | string, type: string, plan: FormRules): Found | Issue {
  assertTextFits(body.length, plan)
  const label = charsetOf(type)
  const text = typeof body === 'string' ? body : decodeDocument(body, label)
  if (text instanceof Issue) return text
  // A browser labels no form, but puts its charset into a hidden input of this name.
  const charset = label ?? /(?:^|&)_charset_=([\w-]+)/.exec(text)?.[1]!.toLowerCase()

  // The whole value is decoded, since Shift_JIS may leave half a character unescaped: `%83A`.
  const decodeAsLabelled = (raw: string): string | Issue =>
    /[\x80-\uffff]/.test(raw)
      ? decodeStrictly(raw)
      : (decodeAs(unescapeBytes(bytesOf(raw)), charset) ?? notIn(charset))
  const decode = isLegacy(charset) ? decodeAsLabelled : decodeStrictly
  return readPairs(withoutLastLines(text), plan.keys, plan.limits, decode)
}

/** A form that is sent from a file may end in blank lines. A value's own line end is escaped. */
function withoutLastLines(text: string): string {
  const end = text.trimEnd().length
  const lineEnd = text.slice(end).search(/[\r\n]/)
  return lineEnd < 0 ? text : text.slice(0, end + lineEnd)
}

/** Reads a multipart form. What a key is declared as tells a file from text. */
export function readMultipart(body: Bytes, contentType: string, plan: FormRules): Found | Issue {
  const parts = parseMultipart(body, contentType, plan.limits.pairs)
  if (parts instanceof Issue) return parts
  const named = parts.find(({ disposition }) => disposition.get('name') === '_charset_')
  const formCharset =
    charsetOf(contentType) ?? ((named && decodeUTF8(named.content)?.toLowerCase()) || undefined)

  const entries: Entry[] = []
  let size = 0
  for (const part of parts) {
    const { disposition, type, content } = part
    const charset = charsetOf(type) ?? formCharset
    const key = decodeName(disposition.get('name')!, formCharset)
    const name = fileNameOf(part, formCharset)
    if (key === undefined || name === undefined) return BAD_NAME
    const slot = slotOf(key, plan.keys)
    const isJSON = plan.jsonKeys.includes(plan.keys[slot]!)
    const isFile = !isJSON && (name !== null || isUnnamedFile(part, plan.rules[slot]))
    assertTextFits((size += key.length + (isFile ? 0 : content.length)), plan)

    const value = isFile
      ? new File([content], name ?? '', { type: type ?? 'text/plain' })
      : (isJSON ? decodeDocument : decodeAs)(content, charset)
    if (value === undefined || value instanceof Issue) return notIn(charset)
    entries.push([key, value])
  }
  return readEntries(entries, plan.keys, plan.rules, plan.limits)
}

/** Browsers send text with no content type, so a part that has one may be a file without a name. */
function isUnnamedFile({ type, content }: BodyPart, rule: FileRule | undefined): boolean {
  if (rule && !rule.isDeclared) return false
  if (type === undefined) return rule?.isExclusive === true && decodeUTF8(content) === undefined
  return rule?.isExclusive || !/^text\/|json|xml/i.test(type)
}

/** Returns `null` if the part has no file name, and `undefined` if that cannot be decoded. */
function fileNameOf({ disposition }: BodyPart, charset?: string): string | null | undefined {
  const extended = disposition.get('filename*')
  if (extended === undefined)
    return disposition.has('filename') ? decodeName(disposition.get('filename')!, charset) : null
  const [, label, escaped] = /^([\w-]+)'[\w-]*'(.*)/.exec(extended) ?? []
  return label && decodeAs(unescapeBytes(bytesOf(escaped!.replaceAll('+', '%2B'))), label)
}

/** Latin-1 is the default of old clients. Control bytes or a run of accents mean another charset. */
function decodeName(byteString: string, charset?: string): string | undefined {
  // These three are all that browsers escape.
  const raw = byteString.replace(/%(?:22|0D|0A)/gi, decodeURIComponent)
  const mayBeLatin1 = !/[\x80-\x9f]|[\xa0-\xff]{3}/.test(raw)
  return (
    decodeAs(bytesOf(raw), isLegacy(charset) ? charset : undefined) ??
    (mayBeLatin1 ? raw : undefined)
  )
}

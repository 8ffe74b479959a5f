// A multipart body, through the platform's parser.

import { Refusal } from '../values/refusal.js'

const BOUNDARY = /;\s*boundary=(?:"([^"\\]+)"|([^\s";\\]+))/i
const LONGEST_EPILOGUE = 1024
const REPLACEMENT = '\uFFFD'

/** The values of a body that has at most so many, or the reason why it has none. */
export async function parseMultipart(
  bytes: Uint8Array,
  type: string,
  mostPairs: number,
): Promise<FormData | Refusal> {
  const [, inQuotes, boundary = inQuotes] = BOUNDARY.exec(type) ?? []
  if (!boundary)
    return new Refusal('has no boundary in its Content-Type; let the client set that header itself')
  // The parser has no limit of its own, and would spend many seconds on megabytes of tiny parts.
  if (countIn(bytes, `\n--${boundary}`) > mostPairs)
    return new Refusal(`must have at most ${mostPairs} pairs`)

  const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"` }
  const form = await new Response(streamOf(bytes), { headers }).formData().catch(() => undefined)
  if (!form && countIn(bytes, `\n--${boundary}`) > countIn(bytes, `\r\n--${boundary}`))
    return new Refusal('is not valid multipart/form-data; end each of its lines with CR LF')
  if (!form || !isClosed(bytes, boundary))
    return new Refusal('is not valid multipart/form-data, or is cut short')
  return (await isGarbled(form, bytes)) ? new Refusal('has a text that is no UTF-8') : form
}

/** Deno's parser takes a body that is cut, and gives the parts before the cut. */
function isClosed(bytes: Uint8Array, boundary: string): boolean {
  const end = bytes.subarray(-(boundary.length + LONGEST_EPILOGUE))
  return new TextDecoder().decode(end).includes(`--${boundary}--`)
}

/** Given the bytes themselves, a `Response` would copy them. */
function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes)
      controller.close()
    },
  })
}

/** The parser puts U+FFFD for bytes that are no UTF-8. Then its texts have more than were sent. */
async function isGarbled(form: FormData, bytes: Uint8Array): Promise<boolean> {
  let found = 0
  const files: File[] = []
  for (const value of form.values()) {
    if (typeof value !== 'string') files.push(value)
    else if (value.includes(REPLACEMENT)) found += value.split(REPLACEMENT).length - 1
  }
  if (found === 0) return false
  for (const file of files) found += countIn(new Uint8Array(await file.arrayBuffer()), REPLACEMENT)
  return found > countIn(bytes, REPLACEMENT)
}

/** How often a text occurs. Its first byte is not among its others, so this takes linear time. */
function countIn(bytes: Uint8Array, text: string): number {
  const wanted = new TextEncoder().encode(text)
  let count = 0
  for (let at = 0; (at = bytes.indexOf(wanted[0]!, at)) >= 0;) {
    let length = 1
    while (length < wanted.length && bytes[at + length] === wanted[length]) length++
    if (length === wanted.length) count++
    at += length
  }
  return count
}

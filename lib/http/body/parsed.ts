// The entries of a form that a framework's parser has read. Each parser has its own idea of a file.

import { HttpError } from '../errors/http-error.js'
import { badCall } from '../misuse.js'
import { bytesIn } from '../response/bytes.js'
import { recoverUTF8 } from '../values/escapes.js'
import { isFile, type Entry } from '../values/files.js'
import { Issue, quoted } from '../values/issue.js'

/** Flattens a parser's value. `request` is the framework's first argument. */
export function entriesIn(
  who: string,
  body: any,
  request: any,
  takesJSON: (key: string) => boolean,
): Entry[] {
  if (typeof body?.getAll === 'function') return [...(body as FormData)]

  function fileOf(key: string, content: unknown, name: unknown, type: string, fix: string): Entry {
    const bytes = bytesIn(content)
    if (bytes && typeof name === 'string') return [key, new File([bytes], name, { type })]
    throw badCall(
      `${who}: a parser has taken the file ${quoted(key)}, and not kept it whole; ${fix}`,
    )
  }

  /** multer, and those like it, keep the files beside the body, and read names as Latin-1. */
  function besideBody(key: string, file: any): Entry {
    const name = recoverUTF8(file.originalname ?? file.name ?? '')
    const fix = 'remove that parser from this route, or have it keep files in memory'
    if (file.truncated) throw overParsersLimit(key)
    return fileOf(
      key,
      file.tempFilePath ? null : (file.buffer ?? file.data),
      name,
      file.mimetype,
      fix,
    )
  }

  function ofFastify(key: string, part: any): Entry {
    if (part.valueTruncated || part.file?.truncated) throw overParsersLimit(key)
    if (part.type === 'file') return fileOf(key, part._buf, part.filename, part.mimetype, FASTIFY)
    return [key, typeof part.value === 'string' ? part.value : JSON.stringify(part.value)]
  }

  function ofHapi(key: string, stream: any): Entry {
    const { filename, headers } = stream.hapi
    const content = stream.readableDidRead ? null : (stream.read() ?? new Uint8Array())
    return fileOf(key, content, filename, headers['content-type'], HAPI)
  }

  function entriesOf(key: string, value: any): Entry[] {
    if (typeof value !== 'object' || value === null) return [[key, `${value ?? ''}`]]
    if (Array.isArray(value)) return value.flatMap((item) => entriesOf(key, item))
    if (value instanceof Date) return [[key, value.toJSON()]]
    if (isFile(value)) return [[key, value]]
    if (value.fields === body) return [ofFastify(key, value)]
    if (value.hapi && typeof value.read === 'function') return [ofHapi(key, value)]
    if (bytesIn(value))
      return [fileOf(key, value, undefined, '', request.raw?.req ? HAPI : FASTIFY)]
    if (takesJSON(key)) return [[key, JSON.stringify(value)]]
    return Object.entries(value).flatMap(([inner, item]) => entriesOf(`${key}[${inner}]`, item))
  }

  return [
    ...Object.entries(body ?? {}).flatMap(([key, value]) => entriesOf(key, value)),
    ...filesBeside(request).map(([key, file]) => besideBody(key, file)),
  ]
}

const FASTIFY = 'register @fastify/multipart without attachFieldsToBody and onFile'
const HAPI = "give the route payload: { parse: false, output: 'stream' }"

/** Koa's parsers put them on `ctx.request`. They are one, an array, or some under each key. */
function filesBeside(request: any): [key: string, file: unknown][] {
  const { file, files = {} } = request.request?.ctx === request ? request.request : request
  const listed: any[] = Array.isArray(files) ? files : file?.fieldname ? [file] : []
  if (listed.length > 0) return listed.map((one) => [one.fieldname, one])
  return Object.entries<unknown>(files ?? {}).flatMap(([key, some]) =>
    [some].flat().map((one): [string, unknown] => [key, one]),
  )
}

function overParsersLimit(key: string): HttpError {
  return new HttpError(413, `The value of ${quoted(key)} is too large`)
}

/**
 * In a multipart body, Elysia parses each value that looks like JSON. Of the resulting array, a key
 * for one string would get only the last item.
 */
export function issueOfElysiaArray(
  body: any,
  context: any,
  stringKeys: readonly string[],
): Issue | undefined {
  if (!context.set || !/multipart/i.test(context.request?.headers?.get?.('content-type')))
    return undefined
  const key = stringKeys.find((one) => Array.isArray(body[one]))
  if (key === undefined) return undefined
  return new Issue(
    `must have one text for ${quoted(key)}, but Elysia's parser has turned it into an array`,
  )
}

const AS_TEXT = 'the multipart body was read as text before this call'

/** Throws where middleware has decoded a multipart body as text. `kept` is what the framework has of it. */
export function assertNotText(who: string, kept: unknown, request: any): void {
  // Hono's text comes as bytes, with a byte-order mark.
  if (typeof kept === 'string' || (request.req?.bodyCache?.text && bytesIn(kept)?.[0] === 0xef))
    throw badCall(`${who}: ${AS_TEXT}; have middleware read it as bytes, or leave it alone`)
}

/** Throws where a framework has spoiled files so that they would look whole, or like the client's error. */
export function assertFilesKept(who: string, kept: unknown, request: any): void {
  const { isBase64Encoded, requestContext, body, route } = request
  if (requestContext && !isBase64Encoded && typeof body === 'string' && body.includes('\uFFFD'))
    throw badCall(`${who}: ${AS_TEXT}; add multipart/form-data to the API's binary media types`)

  const { multipart, output } = route?.settings?.payload ?? {}
  if (!bytesIn(kept) && multipart && (multipart.output ?? output) !== 'stream')
    throw badCall(`${who}: hapi has parsed the body, and not kept its files whole; ${HAPI}`)
}

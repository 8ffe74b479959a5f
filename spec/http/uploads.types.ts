import type { type as arkType } from 'arktype' with { 'resolution-mode': 'import' }
import { expectTypeOf } from 'expect-type'
import { acceptsGET, endpoint } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod3'

declare const type: typeof arkType
declare const file: File

const save = endpoint({
  form: {
    title: String,
    avatar: File,
    photos: [File],
    cover: { type: File, required: false },
    more: { type: [File], default: [] },
  },
})(({ title, avatar, photos, cover, more }) => {
  expectTypeOf({ title, avatar, photos, cover, more }).toEqualTypeOf<{
    title: string
    avatar: File
    photos: File[]
    cover: File | undefined
    more: File[]
  }>()
})

void save.direct({ title: '', avatar: file, photos: [file] })
// @ts-expect-error A string is not a file.
void save.direct({ title: '', avatar: 'a.png', photos: [] })

endpoint({ form: { a: z.file(), b: z3.instanceof(File), c: [v.file()], d: type('File') } })(
  ({ a, b, c, d }) => expectTypeOf([a, b, ...c, d]).toExtend<File[]>(),
)
endpoint({ form: z.object({ avatar: z.file().optional() }) })(({ avatar }) =>
  expectTypeOf(avatar).toEqualTypeOf<File | undefined>(),
)

export function misplaced(): void {
  // @ts-expect-error Only a form holds files.
  endpoint({ query: { avatar: File } })
  // @ts-expect-error Only a form holds files.
  acceptsGET({ avatar: File })
}

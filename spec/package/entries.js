import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../support/process.js'

export const read = (path) => readFileSync(join(root, path), 'utf8')

/** For each entry point, the names of the values and types that its declarations export. */
export const declared = Object.fromEntries(
  Object.entries(JSON.parse(read('package.json')).exports)
    .filter(([, conditions]) => conditions.import)
    .map(([path, conditions]) => {
      const lists = [...read(conditions.import.types).matchAll(/^export (type )?\{([^}]*)\}/gm)]
      const parts = lists.flatMap(([, type = '', list]) =>
        list
          .split(',')
          .filter((part) => part.trim())
          .map((part) => type + part.trim()),
      )
      const namesOf = (isType) =>
        parts
          .filter((part) => part.startsWith('type ') === isType)
          .map((part) => part.split(' ').at(-1))
          .sort((a, b) => a.localeCompare(b, 'en'))
      return [`predecorate${path.slice(1)}`, { values: namesOf(false), types: namesOf(true) }]
    }),
)

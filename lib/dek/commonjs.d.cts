// The types of callable.ts. The build turns its default export into `module.exports`, and only
// `export =` can say so.

import entry = require('./index.js')

declare const callable: typeof entry.dek & typeof entry

declare namespace callable {
  type DekConfig = entry.DekConfig
  type PFunc = entry.PFunc
}

export = callable

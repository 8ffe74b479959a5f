export { dek, dek as default, dek2 } from './dek.js'
export type { DekConfig, PFunc } from './types.js'

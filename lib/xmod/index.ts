export type { Extended, XmodOptions } from './types.js'
export { xmod } from './xmod.js'

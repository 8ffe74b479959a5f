// What `require('predecorate/dek')` returns: the module, callable as `dek`.

import { xmod } from '../xmod/index.js'
import { dek, dek2 } from './dek.js'

export default xmod(dek, { dek, dek2, default: dek }) as unknown

import { xmod } from 'predecorate/xmod'
import * as counter from './counter.js'

export default xmod(counter.increment, counter)

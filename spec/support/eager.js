// With `COLD_CALLS=0`, every stack is compiled before its first call, so that all specs run the
// generated forms. With 1, the forms are those for what the hooks did in that call.

import 'predecorate'

const { COLD_CALLS } = process.env

export const isEager = COLD_CALLS !== undefined

export const shared = globalThis[Symbol.for('predecorate.shared.4')]

if (isEager) shared.coldCalls = Number(COLD_CALLS)

import { splitKwargs, type AnyFunction, type AroundCall } from '../index.js'
import type { PFunc } from './types.js'

/** A call as a partial of `func`, the function below the decorator. */
export function pfuncOf(call: AroundCall, func: AnyFunction): PFunc {
  const [args, own] = splitKwargs(call.args)
  const hasKeywords = args.length < call.args.length
  const original = { ...own }

  const run = (...more: unknown[]): unknown => {
    const [extra, extraKeywords] = splitKwargs(more)
    const keywords = { ...pfunc.keywords, ...extraKeywords }
    const trailing = !haveSameEntries(keywords, original) ? [keywords] : hasKeywords ? [own] : []
    return call.proceed([...pfunc.args, ...extra, ...trailing])
  }
  const pfunc: PFunc = Object.assign(run, { func, args, keywords: { ...original } })
  return pfunc
}

function haveSameEntries(a: object, b: object): boolean {
  const keys = Reflect.ownKeys(a)
  return (
    keys.length === Reflect.ownKeys(b).length &&
    keys.every(
      (key) => Object.hasOwn(b, key) && Object.is(Reflect.get(a, key), Reflect.get(b, key)),
    )
  )
}

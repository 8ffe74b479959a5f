// Where a plan rests on a guess that may be wrong, it says so, and names the fix.

import { stepWith } from '../../builders/add-ons.js'
import { unwrap, type AnyFunction } from '../../index.js'
import type { Declaration } from '../values/declaration.js'
import { quoted } from '../values/issue.js'
import type { Plan } from './plan.js'

const listed = (names: readonly string[]): string => names.map(quoted).join(', ')

/** The warnings about a plan. */
export function warningsAbout(plan: Plan, fn: AnyFunction, { whole }: Declaration): string[] {
  const contested = plan.contested.map(
    (name) =>
      `NestJS fills the place of "${name}", so it is not read from the query; remove its parameter decorator, or its type`,
  )
  if (!whole) return [...contested, ...minifiedNames(plan, fn), ...unreadDefaults(plan)]

  const names = plan.undeclared.map(({ name }) => name)
  if (names.length === 0 || whole.reshapes || whole.others?.length) return contested
  return [
    ...contested,
    `the schema has no ${listed(names)}, so no value is ever bound there; add it to the schema`,
  ]
}

function unreadDefaults({ undeclared }: Plan): string[] {
  return undeclared
    .filter((parameter) => parameter.optional && !('default' in parameter))
    .map(
      ({ name }) =>
        `the default of "${name}" is no literal, so its type is unknown and it gets a string; declare it, as in acceptsGET({ ${name}: Number })`,
    )
}

function minifiedNames({ signature, undeclared }: Plan, fn: AnyFunction): string[] {
  const all = signature.flatMap(({ name }) => name ?? [])
  const guessed = undeclared.map(({ name }) => name).filter((name) => all.includes(name))
  const isStated = stepWith('statesNames', fn)
  if (guessed.length === 0 || isStated || !looksMinified(all, guessed, fn)) return []
  return [
    `the query is searched for ${listed(guessed)}, which a minifier may have renamed; destructure, as in (request, { q }), or declare the names if they are meant`,
  ]
}

/** A minifier shortens every name. People write `(c, q)` too, but with a space after the comma. */
function looksMinified(all: string[], guessed: string[], fn: AnyFunction): boolean {
  if (all.some((name) => name.length > 2)) return false
  const isTight = /^[^,]*,\S/.test(Function.prototype.toString.call(unwrap(fn)))
  const isUsual =
    all[0] === 'c' || all[0] === '_' || guessed.every((name) => name === 'q' || name === 'id')
  return isTight || !isUsual
}

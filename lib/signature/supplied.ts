import type { Signature } from './types.js'

/** A layer, as far as it fills parameters. */
export interface Supplier {
  readonly name: string
  readonly supplies: readonly string[]
}

/** A copy of a signature in which each name that a layer supplies has its `suppliedBy`. */
export function withSuppliers(
  signature: Signature | undefined,
  suppliers: readonly Supplier[],
): Signature | undefined {
  const copy = structuredClone(signature)
  for (const part of copy?.flatMap((parameter) => [parameter, ...(parameter.keys ?? [])]) ?? []) {
    const supplier = suppliers.find(({ supplies }) => supplies.includes(part.name!))
    if (supplier) part.suppliedBy = supplier.name
  }
  return copy
}

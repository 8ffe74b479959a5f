export { guard } from './guard.js'
export { inject } from './inject.js'
export type { Lifetime } from './model.js'
export { override } from './override.js'
export type { AppProvider, MadeProvider, TransactionProvider, Undo } from './provider-types.js'
export { provider } from './provider.js'
export { scoped } from './scoped.js'
export { transaction } from './transaction/transaction.js'
export type {
  InjectConfig,
  Injected,
  InjectedFunction,
  InjectEffect,
  Injector,
  InjectorFunction,
  Provider,
  Providers,
  Scope,
  Withheld,
} from './types.js'

export { inject } from './inject.js'
export { override } from './override.js'
export type { AppProvider, Lifetime, MadeProvider, Undo } from './provider-types.js'
export { provider } from './provider.js'
export { scoped } from './scoped.js'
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

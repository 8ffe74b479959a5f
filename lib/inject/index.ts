export { inject } from './inject.js'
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
} from './types.js'

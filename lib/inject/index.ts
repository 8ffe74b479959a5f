export { inject } from './inject.js'
export type {
  Injected,
  InjectedFunction,
  InjectEffect,
  Injector,
  InjectorFunction,
  Provider,
  Providers,
} from './types.js'

export { pipeline } from './registry/pipeline.js'
export { createRegistry } from './registry/registry.js'
export type {
  Entry,
  Ordering,
  Pipeline,
  PipelineStep,
  Registry,
  StoredStep,
} from './registry/types.js'

export type { ClosedPipeline, SupplyingPipeline } from './registry/supplies.js'

export {
  codecoration,
  decoration,
  deferred,
  errordecoration,
  perInstance,
  postdecoration,
  predecoration,
} from './builders/builders.js'
export { applyDefaults } from './builders/defaults.js'
export type {
  Adds,
  CoEffect,
  Effect,
  ErrorEffect,
  Gives,
  Misfit,
  PreEffect,
  ResultEffect,
  Settled,
  Stacked,
  Supplies,
  Switchable,
  Unchanged,
} from './builders/effects.js'
export type {
  Applied,
  Decorated,
  Decorator,
  Extending,
  GenericResult,
  MethodOptions,
  Parameterized,
  Settling,
  Transforming,
  Transparent,
} from './builders/forms.js'
export { parameters } from './builders/parameters.js'
export type { Builder, Config, OptionParams, OptionsConfig } from './builders/types.js'

export { layersOf, placeOf, signatureOf, unwrap, type LayerInfo } from './targets/inspect.js'

export { configure, type Settings } from './runner/configure.js'
export type { MethodSelector, TargetKind } from './runner/layer.js'
export type { Kind } from './runner/traits.js'
export type { Answer, AnswerableCall, AroundCall, Call, CoCall } from './runner/types.js'

export { splitKwargs } from './signature/kwargs.js'
export type { Parameter, ParameterKey, Place, Signature } from './signature/types.js'

export {
  DecorationError,
  layerLabel,
  refuseUnknownKeys,
  type DecorationErrorCode,
} from './errors.js'
export { isPlainObject, isThenable, type AnyFunction } from './values.js'

/** Exceptions to the rule that a name is looked up on the extension first. */
export interface XmodOptions<Name extends PropertyKey = PropertyKey> {
  /** Names that always come from the module. */
  properties?: readonly Name[] | undefined
  /** Names that never come from the extension. */
  omit?: readonly Name[] | undefined
}

type ExportsOf<Module> = Module extends { exports: infer Exports extends object } ? Exports : Module

/** `Omit` would drop a function's signatures, so a function keeps all its names. */
type Without<Extension, Name extends PropertyKey> = Extension extends Function
  ? Extension
  : [Name & keyof Extension] extends [never]
    ? Extension
    : Omit<Extension, Name>

/** A module that is also its extension. `Name` are the names that the extension gives up. */
export type Extended<Extension, Module, Name extends PropertyKey = never> = Without<
  Extension,
  Name
> &
  Omit<ExportsOf<Module>, Exclude<keyof Extension, Name>>

export interface Xmod {
  <Extension extends object, Module extends object, Name extends PropertyKey = never>(
    extension: Extension,
    module: Module,
    options?: XmodOptions<Name>,
  ): Extended<Extension, Module, Name>
  /**
   * The decorator form: it installs its target on a CommonJS module, and returns the target.
   * @example xmod.into(module)(class Parser {})
   */
  into(
    module: { exports: unknown },
    options?: XmodOptions,
  ): <Extension extends object>(extension: Extension, context?: ClassDecoratorContext) => Extension
}

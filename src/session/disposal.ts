/// <reference lib="esnext.disposable" preserve="true" />

// Where the runtime lacks these symbols, compilers that lower `using` fall back to the registered ones.
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

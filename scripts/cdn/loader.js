// Stands in for @assemblyscript/loader. The kernels import nothing, and only numbers cross to them.
export const instantiateSync = (module) => ({ instance: new WebAssembly.Instance(module) });

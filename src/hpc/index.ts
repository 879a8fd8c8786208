export { StoreError } from './store/errors.js';
export { type Hdf5Store, openStore } from './store/open-store.js';
export { type Hdf5Source, readStore } from './store/read-store.js';
export { removeStore } from './store/remove-store.js';

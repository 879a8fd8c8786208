// Loaded before `ulam app`, so that whatever it fetches goes to the stand-in, and never to the network.
const { fetch } = globalThis;

globalThis.fetch = (address, options) => {
  const { pathname, search } = new URL(address);
  return fetch(new URL(pathname + search, process.env.STAND_IN), options);
};

/** Lends `work` the context that test/support expects. A missing tool is an error, and what was opened is closed. */
export async function withTools(work) {
  const closers = [];
  const context = {
    skip(message) {
      throw new Error(message);
    },
    onTestFinished: (close) => closers.unshift(close),
  };
  try {
    return await work(context);
  } finally {
    for (const close of closers) await close();
  }
}

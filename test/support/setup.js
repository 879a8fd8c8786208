import fc from 'fast-check';

fc.configureGlobal({ seed: 20261221 });

// Whether a long run goes native would depend on timing, and would fill the user's cache. test/backends/native asks for it.
process.env.ULAM_NATIVE ??= '0';

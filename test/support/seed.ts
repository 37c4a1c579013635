import fc from 'fast-check';

// Property tests repeat exactly. Set TSLEE_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.TSLEE_SEED ?? 1), numRuns: 200 });

// Loaded into a measured process with --import. It answers over IPC, and costs nothing between questions.

export interface Reading {
  /** User and system time of all threads. */
  readonly cpuUs: number;
  /** After a full collection, with the memory of buffers. Present only when asked for. */
  readonly heapBytes?: number;
}

process.on('message', (question: 'cpu' | 'heap') => {
  const { user, system } = process.cpuUsage();
  let heapBytes: number | undefined;
  if (question === 'heap') {
    // Buffers are freed by the collection after the one that finds them dead.
    gc!();
    gc!();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    heapBytes = heapUsed + arrayBuffers;
  }
  process.send!({ cpuUs: user + system, heapBytes } satisfies Reading);
});
process.on('disconnect', () => process.exit());
// A process that fails to start must still end.
process.channel!.unref();

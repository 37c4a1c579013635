import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import Database from 'better-sqlite3';
import type { Call } from './calls.js';
import { Engine } from './engine.js';

// The writing thread. A message is a list of calls, answered by their outcomes in order; an empty one ends it.

const port = parentPort!;
const { file, maxPages } = workerData as { file: string; maxPages?: number };
const db = new Database(file, { fileMustExist: true });
db.pragma('synchronous = FULL');
db.pragma('fullfsync = ON');
// Savepoints would otherwise spill rows into the system's folder for temporary files.
db.pragma('temp_store = MEMORY');
db.pragma(`journal_size_limit = ${16 * 1024 * 1024}`);
if (maxPages !== undefined) db.pragma(`max_page_count = ${maxPages}`);
const engine = new Engine(db);
let sweeping: NodeJS.Immediate | undefined;

function sweep(): void {
  sweeping = engine.sweep() ? setImmediate(sweep) : undefined;
}

port.on('message', (first: Call[]) => {
  if (first.length === 0) {
    clearImmediate(sweeping);
    db.close();
    return port.close();
  }
  // Whatever came during the last sync shares the next.
  const messages = [first];
  for (let next; (next = receiveMessageOnPort(port));) messages.push(next.message as Call[]);
  port.postMessage(engine.run(messages.flat()));
  // A busy port can put off an immediate for long, so each group pays for a step too.
  if (engine.sweep()) sweeping ??= setImmediate(sweep);
});

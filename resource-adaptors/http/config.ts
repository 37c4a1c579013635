import { duration, listenAddress, z } from '../../container/index.js';

const MIB = 1024 * 1024;
const bytes = z
  .int()
  .min(1)
  .max(256 * MIB);
const time = duration({ min: 10, max: 3_600_000 });

const client = z.strictObject({
  timeout: time.prefault('10s').describe('The deadline of a request that sets none, from queueing to the last byte'),
  maxResponseBytes: bytes.default(MIB).describe('The largest response body'),
  maxConnections: z.int().min(1).default(256).describe('Connections to one origin'),
  maxQueued: z.int().min(0).default(10_000).describe('Requests that wait for a connection to one origin'),
  maxOrigins: z.int().min(1).default(1024).describe('Origins with requests under way'),
});

const server = z.strictObject({
  receiveTimeout: time.prefault('10s').describe('How long a client may take to send a request, or stall in reading'),
  respondTimeout: time.prefault('30s').describe('How long a service may take to respond'),
  maxBodyBytes: bytes.default(MIB).describe('The largest request body'),
  maxConnections: z.int().min(1).default(1024).describe('Open connections'),
  maxRequests: z.int().min(1).default(1024).describe('Requests that wait for a service to respond'),
});

export const httpConfig = z.strictObject({
  listen: listenAddress().optional().describe('Where to serve HTTP. Without it, the entity only makes requests'),
  client: client.prefault({}),
  server: server.prefault({}),
});

export type HttpConfig = z.output<typeof httpConfig>;
export type ClientLimits = HttpConfig['client'];
export type ServerLimits = HttpConfig['server'];

import { z } from 'zod';
import { Tables } from '../../container/profiles/tables.js';
import type { Caller, Requirement, Route } from '../api/route.js';
import { isMap, type PlainMap } from '../descriptor/plain.js';
import { Shape } from '../descriptor/shape.js';
import type { Node } from '../node/node.js';
import type { AuditEntry, AuditKind, AuditLog } from './audit-log.js';
import { AUDIT_LIMITS } from './limits.js';
import { cut, fileFacts, Masker } from './masking.js';

/** As they arrived, before any schema saw them. */
export interface RawRequest {
  readonly url: string;
  readonly params: unknown;
  readonly query: unknown;
  readonly body: unknown;
}

const OF_SESSIONS = /^\/(login-links|logout)$/;
const CONFIGURES = /^\/(adaptors|services)(\/:name)?$/;
const shapeOf = (schema: unknown): Shape | undefined => (schema instanceof z.ZodType ? Shape.of(schema) : undefined);

/** What an operator needs most when the disk is full. It goes ahead even if its entry cannot be stored first. */
const isUrgent = ({ method, path }: Route): boolean =>
  method === 'DELETE' || /\/(deactivate|drain)$/.test(path) || OF_SESSIONS.test(path);

/** One change on its way through the audit log. */
export class AuditedRequest {
  private entry: AuditEntry | undefined;
  private finished = false;
  private masker: Masker;

  constructor(
    private readonly node: Node,
    private readonly log: AuditLog,
    private readonly route: Route,
    private readonly need: Requirement,
    private readonly caller: Caller,
    private readonly raw: RawRequest,
  ) {
    this.masker = new Masker(node.secrets);
  }

  /** Throws if the entry cannot be stored, and the change must then not be made. */
  async begin(): Promise<void> {
    this.entry = await this.describe();
    await this.log.begin(this.entry).catch((error: unknown) => {
      if (!isUrgent(this.route)) throw error;
    });
  }

  async finish(status: number, { error, result }: { error?: string; result?: unknown }): Promise<void> {
    if (this.finished) return;
    this.finished = true;
    let entry = this.entry ?? (await this.describe());
    // Only now is the schema of a deployed bundle known.
    if (this.deploys && isMap(result)) entry = { ...entry, request: await this.request(result['name']) };
    const kind = this.kind(status);
    if (kind === 'changes') {
      const { who, summary: what, method, path } = entry;
      this.node.log.info({ who, what, method, path, auditId: entry.id }, 'change made');
    }
    await this.log.finish({ ...entry, status, error: error && this.masker.text(error) }, kind);
  }

  private get deploys(): boolean {
    return this.route.path === '/services';
  }

  private kind(status: number): AuditKind {
    if (this.caller.tokenId === undefined) return 'strangers';
    if (status >= 400) return 'refused';
    return OF_SESSIONS.test(this.route.path) ? 'logins' : 'changes';
  }

  private async describe(): Promise<AuditEntry> {
    const { caller, route, need, raw } = this;
    const request = caller.tokenId === undefined ? undefined : await this.request();
    const path = this.masker.text(raw.url.split('?')[0]!);
    const summary = cut(need.summary);
    return this.log.entry({ who: caller.name, from: caller.from, method: route.method, path, summary, request });
  }

  private async request(deployed?: unknown): Promise<unknown> {
    this.masker = new Masker(this.node.secrets);
    const given = { ...(this.raw.query as object) };
    const query = Object.keys(given).length > 0 ? this.masker.value(given, shapeOf(this.route.query)) : undefined;
    const body = await this.body(deployed);
    if (query === undefined && body === undefined) return undefined;
    const text = JSON.stringify({ query, body });
    return text.length > AUDIT_LIMITS.requestChars ? { start: cut(text) } : { query, body };
  }

  private async body(deployed: unknown): Promise<unknown> {
    const { masker, route, need } = this;
    let { body } = this.raw;
    if (body instanceof Uint8Array) {
      if (!need.body || body.length > AUDIT_LIMITS.requestChars) return body.length > 0 ? fileFacts(body) : undefined;
      try {
        body = JSON.parse(Buffer.from(body).toString());
      } catch {
        return { bytes: (body as Uint8Array).length };
      }
    }
    const shape = shapeOf(need.body ?? route.body);
    if (!isMap(body)) return masker.value(body, shape);
    const inner = await this.innerShape(body, deployed).catch(() => undefined);
    if (!CONFIGURES.test(route.path)) return masker.value(body, inner ?? shape);
    const { config, set, bundle, ...rest } = body;
    return {
      ...(masker.value(rest, shape) as object),
      bundle: typeof bundle === 'string' ? fileFacts(bundle) : undefined,
      config: masker.value(config, inner),
      set: masker.assignments(set, inner),
    };
  }

  /** The shape of what the route's own schema leaves open: a configuration, or a profile's row. */
  private async innerShape(body: PlainMap, deployed: unknown): Promise<Shape | undefined> {
    const { configuration, container } = this.node;
    const { plan } = configuration;
    const { name, table } = this.raw.params as Partial<Record<string, string>>;
    const { path } = this.route;
    if (path.startsWith('/profiles/:table/rows')) {
      const { fields } = (await container.part(Tables).open(table!)).shape;
      const open = fields.filter(({ secret }) => !secret).map((field) => [field.name, z.string()] as const);
      return Shape.of(z.object(Object.fromEntries(open)));
    }
    if (!CONFIGURES.test(path)) return undefined;
    if (path.startsWith('/services')) {
      return shapeOf(plan.services.get((name ?? deployed) as string)?.code?.definition.config);
    }
    const type = name === undefined ? body['type'] : plan.adaptor(name).typeName;
    return shapeOf((await plan.adaptorTypes.get(type as string)?.())?.config);
  }
}

import type { FastifyRequest } from 'fastify';
import { NotFoundError } from '../../base/errors.js';
import type { Caller, Requirement, Route } from '../api/route.js';
import type { Node } from '../node/node.js';
import { permit, stranger, type Access } from './access.js';
import { AuditedRequest } from './audited-request.js';
import type { Site } from './site.js';

/** Decides on one request from its headers, and sees a change into the audit log. */
export class Gate {
  caller: Caller;
  private need: Requirement | undefined;
  private audited: AuditedRequest | undefined;

  /** There is no `route` if the path matches none. */
  constructor(
    private readonly node: Node,
    private readonly access: Access,
    private readonly route: Route | undefined,
    private readonly request: FastifyRequest,
  ) {
    this.caller = stranger(request.ip?.replace(/^::ffff:/, '') ?? 'unknown');
    if (!route) return;
    this.need = { role: route.role, summary: route.summary, changes: route.method !== 'GET' && route.audit !== false };
  }

  /** Undefined unless the request is a change. */
  get change(): AuditedRequest | undefined {
    const { node, access, route, need, caller, request } = this;
    if (!route || !need?.changes) return undefined;
    return (this.audited ??= new AuditedRequest(node, access.audit, route, need, caller, request));
  }

  async admit(site: Site): Promise<void> {
    const { node, route, request } = this;
    const open = route?.access === 'open';
    site.check(request.headers, open && route.method === 'GET');
    if (open) return;
    this.caller = await this.access.identify(request.headers.authorization, this.caller.from);
    if (route?.access === 'any-token') return;
    if (route?.authorize) {
      const params = request.params as Record<string, string>;
      this.need = await route.authorize({ node, method: route.method, params });
    }
    permit(this.caller, this.need);
    if (!this.need) throw noRoute(request);
  }

  /** The last step before the handler. A body can take minutes to arrive, and the token be revoked meanwhile. */
  async proceed(): Promise<void> {
    if (this.route?.access !== 'open') this.access.tokenOf(this.caller);
    await this.change?.begin();
  }
}

export function noRoute({ method, url }: FastifyRequest): NotFoundError {
  return new NotFoundError(`There is no route ${method} ${url.split('?')[0]}.`);
}

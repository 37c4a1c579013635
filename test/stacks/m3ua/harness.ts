import { expect, test } from '@jest/globals';
import { ByteWriter } from '../../../base/byte-writer.js';
import { FakeClock } from '../../../base/fake-clock.js';
import { silentLog } from '../../../base/log.js';
import { decodeM3ua, encodeM3ua, MESSAGES, type M3uaMessage, type M3uaType } from '../../../stacks/m3ua/codec.js';
import type { AsOptions, AspOptions, RouteOptions } from '../../../stacks/m3ua/options.js';
import { M3uaStack } from '../../../stacks/m3ua/stack.js';
import type { MtpTransfer } from '../../../stacks/mtp/service.js';
import type { Acceptor, Endpoint } from '../../../stacks/transport/association.js';
import { describeWith } from '../../support/needs.js';
import { dissect } from '../../support/tshark.js';

export interface Layout {
  ases: Record<string, Omit<AsOptions, 'name'>>;
  routes?: RouteOptions[];
  asps?: Record<string, Partial<AspOptions>>;
}

/** A user part that tshark has no dissector for, so that any payload will do. */
export const SI = 15;
const label = { opc: 2, dpc: 1, si: SI, ni: 2, mp: 0, sls: 0 };

export const data = (text: string, fields: Partial<typeof label> = {}, context?: number): M3uaMessage => ({
  type: 'DATA',
  routingContext: context === undefined ? undefined : [context],
  protocolData: { ...label, opc: 1, dpc: 2, ...fields, data: Buffer.from(text) },
});

export const about = (type: M3uaType, pointCode: number, more: Partial<M3uaMessage> = {}, mask = 0): M3uaMessage => ({
  type,
  affectedPointCodes: [{ mask, pointCode }],
  ...more,
});

const everSent = new Map<string, Buffer>();

function show(bytes: Buffer): string {
  const m = decodeM3ua(bytes);
  if (m.type !== 'DATA' || everSent.size < 300) everSent.set(bytes.toString('hex'), bytes);
  return [
    m.type,
    m.errorCode,
    m.status,
    m.trafficMode,
    m.protocolData?.data.toString(),
    m.affectedPointCodes?.map(({ pointCode }) => pointCode).join(),
    m.congestionLevel !== undefined && `level=${m.congestionLevel}`,
    m.userCause && `user=${m.userCause.user} cause=${m.userCause.cause}`,
    m.routingKeys?.map((key) => `dpc=${key.destinationPointCode?.pointCode} si=${key.serviceIndicators}`),
    m.registrationResults?.map((one) => `${one.registrationStatus}:${one.routingContext}`).join(),
    m.deregistrationResults?.map((one) => `${one.deregistrationStatus}:${one.routingContext}`).join(),
    m.routingContext && `rc=${m.routingContext}`,
    m.type === 'NTFY' && m.aspIdentifier && `asp=${m.aspIdentifier}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A stack at point code 2 with no sockets. What it sends reads like `NTFY asActive rc=101`. */
export async function node(first: Layout) {
  const clock = new FakeClock();
  const doors = new Map<string, Endpoint & { accept?: Acceptor; close?: (reason: string) => void }>();
  function layoutOf({ ases, routes, asps = {} }: Layout) {
    const names = new Set([...Object.values(ases).flatMap((one) => one.asps), ...Object.keys(asps)]);
    for (const name of [...names].filter((one) => !doors.has(one))) {
      doors.set(name, {
        address: name,
        problem: undefined,
        start: async (accept) => void (doors.get(name)!.accept = accept),
        stop: async () => doors.get(name)!.close?.('stopped'),
      });
    }
    return {
      pointCodes: [2],
      routes,
      asps: [...names].map((name) => ({ name, endpoint: doors.get(name)!, heartbeat: false, ...asps[name] })),
      ases: Object.entries(ases).map(([name, one]) => ({ name, ...one })),
    };
  }
  const stack = new M3uaStack({ clock, log: silentLog, ...layoutOf(first) });
  const delivered: MtpTransfer[] = [];
  const indications: string[] = [];
  stack.bind(SI, {
    onTransfer: (transfer) => void delivered.push(transfer),
    onPause: (dpc) => void indications.push(`pause ${dpc}`),
    onResume: (dpc) => void indications.push(`resume ${dpc}`),
    onStatus: (status) => void indications.push(Object.values(status).join(' ')),
  });
  await stack.start();

  function connect(name: string) {
    const door = doors.get(name)!;
    const out: (ByteWriter | string)[] = [];
    const compose = () => out[out.push(new ByteWriter()) - 1] as ByteWriter;
    const close = (reason: string) => ((door.close = undefined), out.push(`closed: ${reason}`), user.onClose(reason));
    const user = door.accept!({ remote: name, streams: 1, compose, send: (m) => compose().bytes(m), close });
    door.close = close;
    const heard = () => out.splice(0).map((one) => (typeof one === 'string' ? one : show(one.take())));
    const says = (...messages: (M3uaMessage | M3uaType)[]) => {
      for (const one of messages) {
        const bytes = encodeM3ua(typeof one === 'string' ? { type: one } : one);
        user.onMessage(bytes, 0, bytes.length, 0);
        // As a transport reuses its buffer.
        if (typeof one !== 'string' && one.protocolData?.dpc !== 2) bytes.fill(0);
      }
      return heard();
    };
    return { says, heard, leave: () => close('gone') };
  }
  /** Connects, and plays the peer's part until traffic can flow. */
  function active(name: string) {
    const peer = connect(name);
    if (peer.heard().length > 0) peer.says('ASPUP_ACK', 'ASPAC_ACK');
    else peer.says('ASPUP', 'ASPAC');
    return peer;
  }
  const send = (text: string, fields: Partial<MtpTransfer> = {}) =>
    stack.transfer({ ...label, path: undefined, data: Buffer.from(text), ...fields });
  const change = (layout: Layout) => stack.reconfigure(layoutOf(layout));
  return { clock, stack, delivered, connect, active, send, change, told: () => indications.splice(0) };
}

/** Put it last: it has tshark read all that the file's tests have sent. */
export function tsharkReadsAllSent(...types: M3uaType[]): void {
  describeWith(['tshark'], 'tshark', () => {
    test(`reads all that was sent, ${types.join(', ')} included`, () => {
      const read = dissect('m3ua', [...everSent.values()], ['m3ua.message_class', 'm3ua.message_type']);
      expect(read.flatMap(({ faults }) => faults)).toEqual([]);
      const seen = read.map(({ fields }) => Object.values(fields).flat().join());
      expect(seen).toEqual(expect.arrayContaining(types.map((type) => MESSAGES[type].slice(0, 2).join())));
    });
  });
}

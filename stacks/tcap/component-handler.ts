import { endInvocation, findSent, invocationMachine, type InvocationHost, type OurInvocation } from './invocation.js';
import type { Component, DamagedComponent } from './pdus.js';
import type { ComponentIndication, Problem, RejectIndication } from './service.js';

/** What the handling of received components needs of a dialog. */
export interface ComponentHost extends InvocationHost {
  /** One character for each unanswered invoke of the peer's. V8 shares the strings of none and of one. */
  peerInvokes: string;
  queueReject(invokeId: number | undefined, problem: Problem): void;
}

export const invokeMark = (invokeId: number): string => String.fromCharCode(invokeId & 0xff);

function rejection(
  origin: RejectIndication['origin'],
  invokeId: number | undefined,
  problem: Problem,
  invocation: OurInvocation | undefined,
): RejectIndication {
  if (invocation) endInvocation(invocation);
  return { kind: 'reject', origin, invokeId, invocation, problem };
}

function refuse(host: ComponentHost, id: number | undefined, problem: Problem, ends?: OurInvocation): RejectIndication {
  host.queueReject(id, problem);
  return rejection('local', id, problem, ends);
}

/** Applies one received component, as Q.774 §3.2.2.2 and its table 5 say, and gives what the user is told. */
export function receiveComponent(host: ComponentHost, component: Component | DamagedComponent): ComponentIndication {
  switch (component.kind) {
    case 'invoke': {
      const { invokeId, linkedId, operation, parameter } = component;
      const mark = invokeMark(invokeId);
      if (host.peerInvokes.includes(mark)) return refuse(host, invokeId, 'invoke.duplicateInvokeId');
      const linkedTo = linkedId === undefined ? undefined : findSent(host, linkedId);
      if (linkedId !== undefined && !linkedTo) return refuse(host, invokeId, 'invoke.unrecognizedLinkedId');
      host.peerInvokes += mark;
      return { kind: 'invoke', invokeId, linkedTo, operation, parameter };
    }
    case 'result': {
      const { invokeId, last, operation, parameter } = component;
      const invocation = findSent(host, invokeId);
      if (!invocation) return refuse(host, invokeId, 'returnResult.unrecognizedInvokeId');
      if (invocation.operationClass === 2 || invocation.operationClass === 4) {
        return refuse(host, invokeId, 'returnResult.returnResultUnexpected', invocation);
      }
      if (last) invocationMachine.dispatch(invocation, 'outcome', undefined);
      return { kind: 'result', invocation, last, operation, parameter };
    }
    case 'error': {
      const { invokeId, error, parameter } = component;
      const invocation = findSent(host, invokeId);
      if (!invocation) return refuse(host, invokeId, 'returnError.unrecognizedInvokeId');
      if (invocation.operationClass > 2) return refuse(host, invokeId, 'returnError.returnErrorUnexpected', invocation);
      invocationMachine.dispatch(invocation, 'outcome', undefined);
      return { kind: 'error', invocation, error, parameter };
    }
    case 'reject': {
      const { invokeId, problem } = component;
      // A rejected result or error of ours bears the peer's invoke id, which may equal one of ours.
      return rejection(
        'remote',
        invokeId,
        problem,
        problem.startsWith('return') ? undefined : findSent(host, invokeId),
      );
    }
    case 'damaged': {
      const { claims, invokeId, problem } = component;
      if (claims === 'reject') return rejection('local', invokeId, problem, undefined);
      return refuse(
        host,
        invokeId,
        problem,
        claims === 'result' || claims === 'error' ? findSent(host, invokeId) : undefined,
      );
    }
  }
}

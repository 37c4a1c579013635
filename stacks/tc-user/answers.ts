import { DecodeError } from '../../base/errors.js';
import type { ErrorIndication, Problem, ResultIndication, TcDialog } from '../tcap/service.js';
import { OperationError, RejectError } from './errors.js';
import { decodeParameter } from './parameter.js';
import type { Pending } from './pending.js';

/** Settles an operation of ours with the peer's result or error, and rejects an answer that does not fit it. */
export function settleWith(answer: ResultIndication | ErrorIndication, pending: Pending, tc: TcDialog): void {
  let problem: Problem | undefined;
  let cause: DecodeError | undefined;
  try {
    problem = answer.kind === 'result' ? takeResult(answer, pending) : takeError(answer, pending);
  } catch (error) {
    if (!(error instanceof DecodeError)) return pending.fail(error as Error);
    problem = answer.kind === 'result' ? 'returnResult.mistypedParameter' : 'returnError.mistypedParameter';
    cause = error;
  }
  if (problem === undefined) return;
  if (tc.state !== 'closed') tc.reject(answer.invocation.invokeId, problem);
  pending.fail(new RejectError(pending.operation.name, problem, cause && { cause }));
}

function takeResult(answer: ResultIndication, pending: Pending): Problem | undefined {
  const { code, result } = pending.operation;
  if (!answer.last) return 'returnResult.returnResultUnexpected';
  if (answer.operation !== undefined && answer.operation !== code) return 'returnResult.mistypedParameter';
  pending.succeed(decodeParameter(result, answer.parameter));
  return undefined;
}

function takeError(answer: ErrorIndication, pending: Pending): Problem | undefined {
  const { name, errors } = pending.operation;
  const error = errors.find(({ code }) => code === answer.error);
  // Networks send errors that the operation does not list. The caller learns more from the code than from a reject.
  const known = error ?? { name: `code ${answer.error}`, code: answer.error, parameter: undefined };
  pending.fail(new OperationError(name, known, decodeParameter(known.parameter, answer.parameter)));
  return undefined;
}

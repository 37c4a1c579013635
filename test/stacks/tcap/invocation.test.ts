import { describe, expect, test } from '@jest/globals';
import { LimitError, StateError } from '../../../base/errors.js';
import type { InvokeOptions } from '../../../stacks/tcap/service.js';
import { rig } from './rig.js';

function invoked(options: InvokeOptions = {}) {
  const all = rig({}, { timers: { idle: 3_600_000 } });
  const { near, far } = all.established();
  const invocation = near.invoke(1, undefined, 'value', options);
  near.continue();
  all.ladder();
  all.userB.heard();
  /** Sends what the far end has queued, and gives what the near user hears. */
  const answer = () => (far.continue(), all.ladder(), all.userA.heard());
  return { ...all, near, far, invocation, answer };
}

describe('an invocation', () => {
  const noResult = 'local-reject#1:returnResult.returnResultUnexpected';
  const noError = 'local-reject#1:returnError.returnErrorUnexpected';
  test.each([
    [1, 'result#1', 'error#1'],
    [2, noResult, 'error#1'],
    [3, 'result#1', noError],
    [4, noResult, noError],
  ] as const)('of class %i takes only its own outcomes', (operationClass, onResult, onError) => {
    for (const expected of [onResult, onError]) {
      const { near, far, answer, clock, userA } = invoked({ operationClass });
      if (expected === onResult) far.result(1);
      else far.error(1, 34);
      expect(answer()).toEqual([`continue ${expected}`]);
      expect(near.queued).toBe(expected.includes('reject') ? 1 : 0);
      clock.advanceSync(59_000);
      expect(userA.heard()).toEqual([]);
    }
  });

  test('times out, and a late answer is rejected', () => {
    const { clock, userA, near, far, answer, ladder } = invoked();
    clock.advanceSync(29_999);
    expect(userA.heard()).toEqual([]);
    clock.advanceSync(1);
    expect([userA.heard(), userA.last.invocation.value]).toEqual([['timeout#1'], 'value']);
    far.result(1);
    far.error(1, 1);
    answer();
    near.continue();
    expect(ladder()).toEqual([
      '> continue reject#1:returnResult.unrecognizedInvokeId reject#1:returnError.unrecognizedInvokeId',
    ]);
  });

  test('has its timer reset, or is cancelled', () => {
    const { clock, userA, near, far, invocation, ladder } = invoked();
    clock.advanceSync(20_000);
    near.resetTimer(invocation);
    clock.advanceSync(29_000);
    expect(() => far.cancel(invocation)).toThrow(StateError);
    near.cancel(invocation);
    clock.advanceSync(10_000);
    expect(userA.heard()).toEqual([]);
    expect(() => near.resetTimer(invocation)).toThrow(StateError);
    near.cancel(near.invoke(2, undefined));
    near.continue();
    expect(ladder()).toEqual(['> continue']);
  });

  test('ends when it is rejected, but not when a result with the same id is', () => {
    const { near, far, answer, userA, invocation } = invoked();
    far.reject(1, 'returnResult.mistypedParameter');
    far.reject(1, 'invoke.unrecognizedOperation');
    answer();
    expect(userA.last.components.map((c: any) => c.invocation === invocation)).toEqual([false, true]);
    expect(near.queued).toBe(0);
  });

  test('ends when its user rejects a part of the result', () => {
    const { near, far, answer } = invoked();
    far.result(1, undefined, undefined, false);
    expect(answer()).toEqual(['continue result-nl#1']);
    near.reject(1, 'returnResult.mistypedParameter');
    far.result(1);
    expect(answer()).toEqual(['continue local-reject#1:returnResult.unrecognizedInvokeId']);
  });

  test('gets an id that is free, until all 256 are taken', () => {
    const { near, far, answer } = invoked();
    expect(() => near.invoke(1, undefined, undefined, { invokeId: 1 })).toThrow(StateError);
    const ids = Array.from({ length: 255 }, () => near.invoke(1, undefined).invokeId);
    expect([new Set([1, ...ids]).size, Math.min(...ids), Math.max(...ids)]).toEqual([256, -128, 127]);
    expect(() => near.invoke(1, undefined)).toThrow(LimitError);
    far.result(1);
    answer();
    expect(near.invoke(1, undefined).invokeId).toBe(1);
  });

  test("of the peer's is rejected for an id in use or an unknown link", () => {
    const { near, far, invocation, ladder, userB } = invoked();
    const again = (options: InvokeOptions) => {
      const sent = near.invoke(1, undefined, undefined, options);
      near.continue();
      near.cancel(sent);
      ladder();
      return userB.heard();
    };
    near.cancel(invocation);
    expect(again({ invokeId: 1 })).toEqual(['continue local-reject#1:invoke.duplicateInvokeId']);
    far.release(1);
    expect(again({ invokeId: 1 })).toEqual(['continue invoke#1']);
    expect(again({ linkedId: 9 })).toEqual(['continue local-reject#2:invoke.unrecognizedLinkedId']);
  });
});

describe('the idle timer', () => {
  test('sends one Abort', () => {
    const { clock, established, ladder, userA, leftOver } = rig({}, { timers: { idle: 90_000 } });
    established();
    clock.advanceSync(60_000);
    expect([ladder(), userA.heard(), leftOver()]).toEqual([['> abort 4'], ['abort local idleTimeout'], 0]);
  });

  test('frees dialogs that were never begun or never answered', () => {
    const { clock, wire, open, leftOver } = rig();
    open();
    open().begin();
    wire.drop();
    clock.advanceSync(60_000);
    expect([wire.passed.length, leftOver()]).toEqual([1, 0]);
  });

  test('never cuts an invoke timer short', () => {
    const { clock, near, far, answer, userA } = invoked({ timeoutMs: 45_000 });
    near.setIdleTimeout(10_000);
    clock.advanceSync(35_000);
    far.result(1);
    expect(answer()).toEqual(['continue result#1']);
    clock.advanceSync(10_000);
    expect(userA.heard()).toEqual(['abort local idleTimeout']);
  });

  test('starts when the last invoke timer expires', () => {
    const { clock, userA } = invoked();
    clock.advanceSync(90_000);
    expect(userA.heard()).toEqual(['timeout#1', 'abort local idleTimeout']);
  });

  test('can be longer for one dialog', () => {
    const { clock, established } = rig();
    const [long, short] = [established(), established()];
    for (const dialog of [long.near, long.far]) dialog.setIdleTimeout(3_600_000);
    clock.advanceSync(600_000);
    expect([long.near.state, short.near.state]).toEqual(['active', 'closed']);
  });
});

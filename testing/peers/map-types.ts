import type { Address } from '../../stacks/sms/digits.js';
import type { ApplicationContext, ErrorDefinition, Operation } from '../../stacks/tc-user/operation.js';

/** How the MAP peer answers. */
export interface TestMapAnswerOptions {
  /** Whether it then ends a dialog that a service opened. True if absent. */
  readonly close?: boolean;
  /** Contexts of the service's own, which it must know to accept them. */
  readonly contexts?: readonly ApplicationContext[];
}

/** A dialog that the MAP peer opens. */
export interface TestMapOpenOptions {
  readonly context: ApplicationContext;
  /** The digits of its calling global title. It has none if absent. */
  readonly from?: string;
  /** The node's subsystem. 8 if absent. */
  readonly subsystem?: number;
  readonly destinationReference?: Address;
  readonly originationReference?: Address;
}

/** A dialog, from the MAP peer. */
export interface TestMapDialog {
  readonly ended: boolean;
  /** Settles when the service answers, which may be after time has been moved on. */
  invoke<Argument, Result>(operation: Operation<Argument, Result>, argument: NoInfer<Argument>): Promise<Result>;
  close(): Promise<void>;
  abort(): Promise<void>;
}

/** The rest of the mobile network: an HLR, an MSC or any other node, at every address. */
export interface TestMap {
  /** From now on, answers that operation with this result, or with what the function gives. */
  answer<Argument, Result>(
    operation: Operation<Argument, Result>,
    result: NoInfer<Result | ((argument: Argument) => Result | Promise<Result>)>,
    options?: TestMapAnswerOptions,
  ): void;
  /** From now on, answers that operation with this error. */
  fail<Parameter>(
    operation: Operation,
    error: ErrorDefinition<Parameter>,
    parameter?: NoInfer<Parameter>,
    options?: TestMapAnswerOptions,
  ): void;
  /** The arguments with which services have invoked that operation. */
  received<Argument>(operation: Operation<Argument>): Argument[];
  /** Makes it an older node, which refuses contexts above that version and opens none. */
  limitVersion(maxVersion: number): void;
  /** Invokes one operation in a dialog of its own, and gives the result. Rejects if no service answers at once. */
  invoke<Argument, Result>(
    operation: Operation<Argument, Result>,
    argument: NoInfer<Argument>,
    options?: Partial<TestMapOpenOptions>,
  ): Promise<Result>;
  open(options: TestMapOpenOptions): TestMapDialog;
}

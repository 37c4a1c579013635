import { StateError } from '../../base/errors.js';
import { applyEdit, type Edit } from './edits.js';
import type { Node } from './node.js';
import { lowersOf, sourceOf, unplaced, type Plan } from './plan.js';
import { activationError } from './transition.js';

/** It and all that it rests on. */
function withLowers(plan: Plan, name: string): string[] {
  return [name, ...lowersOf(plan.adaptor(name)).flatMap((lower) => withLowers(plan, lower))];
}

function checkSound(plan: Plan, name: string): void {
  const faults = plan.faults.get(sourceOf(plan.adaptor(name).path));
  if (faults) throw unplaced(faults);
}

/** If it cannot be activated, it stays, with its alarm. */
export function createAdaptor(
  { configuration }: Node,
  { name, type, active, ...edit }: Edit & { name: string; type: string; active: boolean },
): Promise<void> {
  return configuration.change((draft, apply) => {
    if (configuration.plan.adaptors.has(name)) {
      throw new StateError(`There is already an adaptor entity '${name}'. Configure it, or choose another name.`);
    }
    applyEdit(Object.assign(draft.entry('adaptors', name), { type, active }), edit, undefined);
    return apply(draft);
  });
}

export function configureAdaptor(
  { configuration }: Node,
  name: string,
  edit: Edit,
  deadlineMs?: number,
): Promise<void> {
  return configuration.change((draft, apply) => {
    const current = configuration.plan.adaptor(name);
    applyEdit(draft.entry('adaptors', name), edit, current);
    return apply(draft, { deadlineMs });
  });
}

/** Also activates what it rests on, and what was only waiting for it. After a failure it is still wanted active. */
export function activateAdaptor({ configuration, container }: Node, name: string): Promise<void> {
  return configuration.change(async (draft, apply) => {
    checkSound(configuration.plan, name);
    const needed = withLowers(configuration.plan, name);
    for (const each of needed)
      if (!configuration.plan.adaptor(each).active) draft.entry('adaptors', each)['active'] = true;
    await apply(draft);
    const { plan } = configuration;
    const withUppers = [...plan.up()].filter((each) => withLowers(plan, each).includes(name));
    const [failure] = await container.adaptors.activate(withUppers);
    if (failure) throw activationError(...failure);
  });
}

/** It is not stored: a restart ends it. */
export function drainAdaptor({ configuration, container }: Node, name: string): Promise<void> {
  return configuration.change(() => {
    checkSound(configuration.plan, name);
    return container.adaptors.drain(name);
  });
}

/** Those that rest on it close too, and come back with it. */
export function deactivateAdaptor({ configuration }: Node, name: string, deadlineMs?: number): Promise<void> {
  return configuration.change((draft, apply) => {
    checkSound(configuration.plan, name);
    draft.entry('adaptors', name)['active'] = false;
    return apply(draft, { deadlineMs });
  });
}

export function removeAdaptor({ configuration }: Node, name: string, deadlineMs?: number): Promise<void> {
  return configuration.change((draft, apply) => {
    const { plan } = configuration;
    const { owner } = plan.adaptor(name);
    if (owner) throw new StateError(`'${name}' comes with the service '${owner}'. Deactivate it, or undeploy that.`);
    const upper = [...plan.adaptors.values()].find((each) => each.name !== name && lowersOf(each).includes(name));
    if (upper && plan.sound(upper))
      throw new StateError(`The entity '${upper.name}' rests on '${name}'. Remove that first.`);
    draft.remove('adaptors', name);
    return apply(draft, { deadlineMs });
  });
}

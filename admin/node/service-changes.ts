import { StateError } from '../../base/errors.js';
import { parseBundle } from '../../container/bundles/format.js';
import type { PlainMap } from '../descriptor/plain.js';
import { DescriptorError } from '../descriptor/problem.js';
import { STORED } from './bundle-library.js';
import { applyEdit, type Edit } from './edits.js';
import type { Node } from './node.js';
import { rollbackTarget } from './versions.js';

export interface Deployment extends Edit {
  /** A bundle's file. */
  readonly bundle: string;
  /** The bundle's own name unless told. */
  readonly name?: string | undefined;
}

/** Installs or upgrades a service, keeping what the operator has set. Gives its name. */
export function deploy({ configuration }: Node, { bundle: text, name: given, ...edit }: Deployment): Promise<string> {
  const bundle = parseBundle(text);
  const name = given ?? bundle.descriptor.name;
  return configuration.change(async (draft, apply) => {
    const entry = draft.entry('services', name);
    entry['bundle'] = await configuration.library.offer(name, { bundle, text });
    applyEdit(entry, edit, configuration.plan.services.get(name), bundle.descriptor.config as PlainMap);
    await apply(draft, { mustActivate: true });
    return name;
  });
}

export function undeploy({ configuration }: Node, name: string, deadlineMs?: number): Promise<void> {
  return configuration.change(async (draft, apply) => {
    const { plan, library } = configuration;
    const types = plan.service(name).code?.definition.adaptors ?? [];
    for (const { name: entity, type, owner } of plan.adaptors.values()) {
      if (!type || !types.includes(type) || library.catalog.adaptorTypes.has(type.type)) continue;
      if (owner === name) draft.remove('adaptors', entity);
      else throw new StateError(`'${name}' supplies the type of the adaptor entity '${entity}'. Remove that first.`);
    }
    draft.remove('services', name);
    await apply(draft, { deadlineMs });
  });
}

/** If the older version refuses today's settings, it gets those that it last ran with. Gives whether it did. */
export function rollBack({ configuration }: Node, name: string, to: string | undefined): Promise<boolean> {
  return configuration.change(async (draft, apply) => {
    const current = configuration.plan.service(name);
    const { bundle, digest, settings } = rollbackTarget(name, configuration.history(name), to);
    // Going back to a shipped bundle means following the package again.
    const follows = configuration.library.catalog.bundles.has(bundle) && bundle !== current.bundle;
    const entry = Object.assign(draft.entry('services', name), { bundle: follows ? bundle : STORED + digest });
    const options = { mustActivate: true, rollback: true };
    try {
      await apply(draft, options);
      return false;
    } catch (error) {
      if (!(error instanceof DescriptorError)) throw error;
      Object.assign(entry, settings);
      await apply(draft, options);
      return true;
    }
  });
}

export function configureService({ configuration }: Node, name: string, edit: Edit): Promise<void> {
  return configuration.change((draft, apply) => {
    const current = configuration.plan.service(name);
    applyEdit(draft.entry('services', name), edit, current);
    return apply(draft);
  });
}

export function setServiceActive({ configuration }: Node, name: string, active: boolean): Promise<void> {
  return configuration.change((draft, apply) => {
    if (configuration.plan.service(name).active !== active) draft.entry('services', name)['active'] = active;
    return apply(draft);
  });
}

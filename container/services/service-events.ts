import { defineEvent, type EventType } from '../model/event-type.js';

export interface ServiceStarted {
  readonly service: string;
  readonly version: string;
}

/**
 * Starts an entity of each of the service's SBBs for which it is initial, when this version becomes active. Its
 * activity ends when the version stops taking new work, so it is the place for periodic jobs.
 */
export const ServiceStarted: EventType<ServiceStarted> = defineEvent('tslee.ServiceStarted');

/** Fired on the activity of `ServiceStarted` when the service's configuration has been replaced. */
export const ServiceReconfigured: EventType<void> = defineEvent('tslee.ServiceReconfigured');

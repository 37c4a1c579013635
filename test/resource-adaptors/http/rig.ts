import { HttpAdaptor, type HttpClient } from 'tslee/http';
import { FakeClock } from '../../../base/fake-clock.js';
import { Container, type ContainerOptions } from '../../../container/container.js';
import { readDefinition } from '../../../container/services/service-definition.js';
import { afterTest } from '../../support/http-peer.js';
import { recordingLog } from '../../support/recording-log.js';

/** A container on the fake clock, with one active `http` entity. */
export async function httpNode(
  config: object = {},
  service?: Record<string, unknown>,
  limits?: ContainerOptions['limits'],
) {
  const clock = new FakeClock();
  const log = recordingLog();
  const container = new Container({ clock, log, limits });
  const entity = container.adaptors.create('http', HttpAdaptor, HttpAdaptor.config.parse(config));
  if (service) await container.services.deploy({ name: 'test', definition: readDefinition('test', service) });
  await entity.activate();
  afterTest(() => container.stop(0));
  const url = `http://${entity.status().listening?.http}`;
  return { clock, log, container, entity, url, http: entity.link(undefined as never) as HttpClient };
}

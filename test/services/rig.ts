import { HttpAdaptor } from 'tslee/http';
import { readDefinition } from '../../container/services/service-definition.js';
import * as gateway from '../../services/ussd-gateway/index.js';
import { e164, e212 } from '../../stacks/sms/digits.js';
import { mapRig } from '../resource-adaptors/map/rig.js';
import { afterTest, until } from '../support/http-peer.js';

/** A node with the real `map` and `http` adaptors, and a handset that gives screens as `CON …` and `END …`. */
export async function serviceRig(mapConfig: object = {}) {
  const rig = await mapRig(mapConfig);
  const http = rig.container.adaptors.create('http', HttpAdaptor, HttpAdaptor.config.parse({ listen: { port: 0 } }));
  await http.activate();
  afterTest(() => rig.container.stop(0));
  let ending: string | undefined;
  let read = 0;

  async function screen(): Promise<string> {
    await until(() => (rig.wire.flush(), ending !== undefined || rig.shown.length > read));
    return ending ?? `CON ${rig.shown[read++]!.invoke.argument.text}`;
  }
  async function start(text: string, msisdn = '447700900001', imsi = '234150000000001') {
    ending = undefined;
    const { dialog, outcome } = await rig.dial(
      { text, msisdn: e164(msisdn) },
      { openInfo: { destinationReference: e212(imsi) } },
    );
    outcome.then(
      (result) => (ending = `END ${result.text}`),
      (error) => (ending = `ERROR ${error.message}`),
    );
    return dialog;
  }
  return {
    ...rig,
    start,
    screen,
    url: `http://${http.status().listening!.http}`,
    dial: async (...args: Parameters<typeof start>) => (await start(...args), screen()),
    press: async (text: string) => (await rig.reply(text), screen()),
    warnings: () => rig.log.lines.filter(({ level }) => level === 'warn' || level === 'error'),
    deployGateway(config: object) {
      const definition = readDefinition('gateway', gateway);
      rig.container.services.deploy({
        name: 'gateway',
        definition,
        priority: -1,
        config: definition.config.parse(config),
      });
    },
  };
}

export async function gatewayRig(config: object, mapConfig?: object) {
  const rig = await serviceRig(mapConfig);
  rig.deployGateway(config);
  return rig;
}

import { HttpAdaptor } from 'tslee/http';
import { readDefinition } from '../../container/services/service-definition.js';
import * as gateway from '../../services/ussd-gateway/index.js';
import { e164, e212 } from '../../stacks/sms/digits.js';
import { mapRig } from '../resource-adaptors/map/rig.js';
import { afterTest, until } from '../support/http-peer.js';

/** The gateway with real HTTP sockets, and a handset whose messages and IMSI a test can reach. */
export async function gatewayRig(config: object) {
  const rig = await mapRig();
  const http = rig.container.adaptors.create('http', HttpAdaptor, HttpAdaptor.config.parse({}));
  await http.activate();
  const definition = readDefinition('gateway', gateway);
  await rig.container.services.deploy({ name: 'gateway', definition, config: definition.config.parse(config) });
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
    dial: async (...args: Parameters<typeof start>) => (await start(...args), screen()),
    press: async (text: string) => (await rig.reply(text), screen()),
    warnings: () => rig.log.lines.filter(({ level }) => level === 'warn' || level === 'error'),
  };
}

// Never run: types.test.ts has the compiler check it.
import { OnEvent } from 'tslee';
import * as map from 'tslee/map';
import type { TestMap } from 'tslee/testing';

const { SendRoutingInfoForSm, MapErrors } = map;
const question = { msisdn: map.e164('1'), smRpPri: true, serviceCentreAddress: map.e164('2') };

export async function typesHold(
  link: map.MapLink,
  dialog: map.MapActivity,
  options: map.MapInvokeOptions,
  error: map.OperationError,
) {
  const imsi: string = (await link.invoke(SendRoutingInfoForSm, question, options)).imsi;
  // @ts-expect-error The argument lacks members.
  await dialog.invoke(SendRoutingInfoForSm, { msisdn: question.msisdn });
  const invoked = await dialog.next(SendRoutingInfoForSm.invoked);
  // @ts-expect-error The result lacks the location.
  dialog.respond(invoked, { imsi });
  // @ts-expect-error Only `is` gives the parameter a type.
  void error.parameter?.absentSubscriberReason;
  if (error.is(MapErrors.absentSubscriber)) void error.parameter?.absentSubscriberReason;
  class Wrong {
    // @ts-expect-error The handler is for another operation.
    @OnEvent(SendRoutingInfoForSm.invoked)
    onInvoked(_: map.MapInvoked<typeof map.MtForwardSm>) {}
  }
  return Wrong;
}

export function peerTypesHold(peer: TestMap) {
  peer.answer(map.SendImsi, ({ digits }) => digits);
  // @ts-expect-error An IMSI is a string.
  peer.answer(map.SendImsi, 1);
}

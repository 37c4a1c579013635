/** Country codes under which network codes have three digits as a rule. An IMSI does not say where its own ends. */
const THREE_DIGIT_MNC = /^(302|31[0-6]|334|338|34[2468]|35[2468]|36[056]|376|708|722|732)/;

/** The MCC and MNC of the subscriber's home network; empty with no IMSI. */
export function networkCodeOf(imsi: string = ''): string {
  return imsi.slice(0, THREE_DIGIT_MNC.test(imsi) ? 6 : 5);
}

/** Constructed values inside one another. */
export const MAX_DEPTH = 64;
/** One encoded message. */
export const MAX_MESSAGE_OCTETS = 1024 * 1024;
/** The contents of one OBJECT IDENTIFIER. */
export const MAX_OID_OCTETS = 128;
/** What four octets of a high tag number hold. */
export const MAX_TAG_NUMBER = 2 ** 28 - 1;
/** The length of a BIT STRING with named bits. */
export const MAX_NAMED_BITS = 4096;

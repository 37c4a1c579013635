/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { at, extensible, hex, listOf, Octet } from '../common-types.js';
import { only } from '../common/versions.js';
import { extensionContainer } from '../common/named.js';

// Authentication vectors and security contexts (TS 29.002 §17.7.1).

export const MAX_VECTORS = 5;
export const NumberOfRequestedVectors = asn.integer({ range: [1, MAX_VECTORS] });
export const Rand = hex(16);
export const Kc = hex(8);
export const UeUsageType = hex(4);
const xres = hex([4, 16]);
const autn = hex(16);
const keys = { ck: hex(16), ik: hex(16) };

const authenticationTriplet = extensible({ rand: Rand, sres: hex(4), kc: Kc });
export interface AuthenticationTriplet extends Infer<typeof authenticationTriplet> {}
export const AuthenticationTriplet: Schema<AuthenticationTriplet> = authenticationTriplet;

const authenticationQuintuplet = extensible({ rand: Rand, xres, ...keys, autn });
export interface AuthenticationQuintuplet extends Infer<typeof authenticationQuintuplet> {}
export const AuthenticationQuintuplet: Schema<AuthenticationQuintuplet> = authenticationQuintuplet;

const epcAv = extensible({ rand: Rand, xres, autn, kasme: hex(32), extensionContainer });
export interface EpcAv extends Infer<typeof epcAv> {}
export const EpcAv: Schema<EpcAv> = epcAv;

const TripletList = listOf(AuthenticationTriplet, MAX_VECTORS);
export const EpsAuthenticationSetList = listOf(EpcAv, MAX_VECTORS);
export const AuthenticationSetList = asn.choice({
  tripletList: at(0, TripletList),
  quintupletList: at(1, listOf(AuthenticationQuintuplet, MAX_VECTORS)),
});

/** Version 2 has triplets alone. */
export const AuthenticationSetListV2: Schema<Infer<typeof AuthenticationSetList>> = only('tripletList', TripletList);

export const CurrentSecurityContext = asn.choice({
  gsmSecurityContextData: at(0, extensible({ kc: Kc, cksn: Octet })),
  umtsSecurityContextData: at(1, extensible({ ...keys, ksi: Octet })),
});

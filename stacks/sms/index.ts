// The public entry `tslee/sms`.
export { chooseAlphabet, fitText, type Alphabet } from './alphabet.js';
export { decodeGsm7, encodeGsm7, gsm7Length, packSeptets, unpackSeptets } from './gsm7.js';
export { decodeUcs2, encodeUcs2 } from './ucs2.js';
export { decodeUssd, encodeUssd, fitUssd, MAX_USSD_OCTETS, ussdLength, type UssdString } from './ussd-text.js';

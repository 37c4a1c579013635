import { asn } from '../../asn1/index.js';
import { hex, labels } from '../common-types.js';

// What GPRS and EPS data share (TS 29.002 §17.7.1). QoS octets are those of TS 24.008 §10.5.6.5.

export const MAX_CONTEXTS = 50;
export const ContextId = asn.integer({ range: [1, MAX_CONTEXTS] });
export const PdpType = hex(2);
export const PdpAddress = hex([1, 16]);
export const ChargingCharacteristics = hex(2);
export const ExtQosSubscribed = hex([1, 9]);
export const Ext2QosSubscribed = hex([1, 3]);
export const Ext3QosSubscribed = hex([1, 2]);
export const Ext4QosSubscribed = hex(1);
export const Fqdn = labels([9, 255]);
export const ApnOiReplacement = labels([9, 100]);

/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import type { Infer, Optional, Schema } from '../../asn1/index.js';
import * as common from '../common-types.js';

// The common types that mobility uses most, under names. Unnamed, each use spells them out in the declarations.

export interface Extensions extends Infer<typeof common.ExtensionContainer> {}
export const ExtensionContainer: Schema<Extensions> = common.ExtensionContainer;
export const extensionContainer: Optional<Extensions> = common.extensionContainer;

// A union keeps its name only where it is written as a union.

export type SsCode = Exclude<Infer<typeof common.SsCode>, number> | number;
export const SsCode: Schema<SsCode> = common.SsCode;

type Codes = Infer<typeof common.ExtBasicServiceCode>;
export interface BearerService extends Extract<Codes, { extTeleservice?: undefined }> {}
export interface Teleservice extends Extract<Codes, { extBearerService?: undefined }> {}
export const ExtBasicServiceCode: Schema<BearerService | Teleservice> = common.ExtBasicServiceCode;

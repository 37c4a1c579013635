import type { TagClass } from '../schema.js';

export const TAG_CLASSES: readonly TagClass[] = ['universal', 'application', 'context', 'private'];

/** Stands for a tag where the contents have ended. */
export const END = -1;

/** Class and number as one small integer. */
export function tagOf(tagClass: TagClass, number: number): number {
  return number * 4 + TAG_CLASSES.indexOf(tagClass);
}

export function tagText(tag: number): string {
  return `[${['UNIVERSAL ', 'APPLICATION ', '', 'PRIVATE '][tag & 3]}${tag >>> 2}]`;
}

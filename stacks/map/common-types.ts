// What every family of MAP shares.

export * from './common/areas.js';
export * from './common/data-types.js';
export * from './common/members.js';
export * from './common/service-codes.js';
export * from './common/strings.js';

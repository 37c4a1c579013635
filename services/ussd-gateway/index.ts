/** The USSD gateway: leads short codes to HTTP applications and to declared menus. */
export { GatewayConfig } from './config.js';
export { GatewaySbb } from './gateway-sbb.js';
export { GatewayManagement } from './management.js';
export { PushSbb } from './push/push-sbb.js';
export { PushRoute } from './push/route.js';

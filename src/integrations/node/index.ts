export { enableContext, withContext } from './context';
export { logUncaught } from './log-uncaught';
export { scopedLog, type ScopedLog } from './scoped-log';
export { traceHeaders, traceMiddleware, withTrace } from './trace';
export type { IncomingHeaders } from './headers';

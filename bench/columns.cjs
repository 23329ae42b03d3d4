/** The two ways of attaching. Every target is judged for each. */
const OURS = ['callscribe', 'in-place'];
const PEERS = ['class-logger', 'logger-decorator', '@avanzu/decorators', 'aspect-decorator'];
/** They write nothing, so they show a floor and are never counted as a loss. */
const FLOORS = ['undecorated', 'AsyncLocalStorage'];
const COLUMNS = [...OURS, ...FLOORS, 'hand-written', 'pino-redact', ...PEERS];

module.exports = { COLUMNS, FLOORS, OURS, PEERS };

// pino on the shared sink, and the calls that a user would write in place of a decorator.
const { fromRoot } = require('./library.cjs');
const { write } = require('./sink.cjs');

/** Far fewer names and places than callscribe's defaults cover. */
const WILDCARD_PATHS = ['password', 'token', 'authorization'].flatMap((name) => [
  `args.*.${name}`,
  `args.*.*.${name}`,
  `result.${name}`,
]);

const createLogger = (options) => fromRoot('pino')(options, { write });

/** Spelt out for `Cart.place`, because a wrapper for any method would be slower than a user's. */
function logPlaceByHand(Cart, logger) {
  const { place } = Cart.prototype;
  Cart.prototype.place = function (order) {
    logger.info(
      { event: 'start', call: 'Cart.place', className: 'Cart', method: 'place', args: { order } },
      'Cart.place',
    );
    const startedAt = performance.now();
    const result = place.call(this, order);
    logger.info(
      {
        event: 'done',
        call: 'Cart.place',
        className: 'Cart',
        method: 'place',
        args: { order },
        result,
        durationMs: Math.round((performance.now() - startedAt) * 1000) / 1000,
      },
      'Cart.place -> done',
    );
    return result;
  };
  return Cart;
}

module.exports = { WILDCARD_PATHS, createLogger, logPlaceByHand };

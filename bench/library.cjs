// Loads callscribe as a user does, through the `exports` of its package.json.
const { createRequire } = require('node:module');
const { join } = require('node:path');

module.exports = { fromRoot: createRequire(join(__dirname, '..', 'package.json')) };

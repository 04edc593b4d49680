// Bluesky's server hashes a password four times for each new account, and the bot once in every cycle. Loading this
// keeps the hashing, and takes away the cost that is there to slow down guessing.
const crypto = require('node:crypto');
const { syncBuiltinESMExports } = require('node:module');

const { scrypt, scryptSync } = crypto;
const CHEAP = { N: 2 };
let isCheap = true;

crypto.scrypt = (password, salt, length, ...rest) => scrypt(password, salt, length, CHEAP, rest.at(-1));
crypto.scryptSync = (password, salt, length, options) => scryptSync(password, salt, length, isCheap ? CHEAP : options);
syncBuiltinESMExports();

/** Does synchronous work with the real hash. */
exports.atFullCost = (work) => {
  isCheap = false;
  try {
    return work();
  } finally {
    isCheap = true;
  }
};

// The server hashes a password four times for each account that a test makes and logs in to. Importing this first
// keeps the hashing, and takes away the cost that is there to slow down guessing.
import crypto from 'node:crypto';

const { scrypt } = crypto;
crypto.scrypt = (password, salt, length, ...rest) => scrypt(password, salt, length, { N: 2 }, rest.at(-1));

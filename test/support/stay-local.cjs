// Loaded before every test, and into every command line that a test starts. No name is looked up but localhost, and no
// connection is tried off loopback or to a system port, where no test has a server.
const dns = require('node:dns');
const { syncBuiltinESMExports } = require('node:module');
const net = require('node:net');

const FIRST_USER_PORT = 1024;

function refusal(code, target) {
  return Object.assign(new Error(`${code} ${target}: tests reach only their own servers`), { code });
}

const { lookup } = dns;
dns.lookup = (name, ...rest) => {
  const done = rest.pop();
  if (net.isIP(name)) return lookup(name, ...rest, done);
  // The tests' servers listen on IPv4 only.
  if (name === 'localhost') return lookup(name, { all: rest[0]?.all, family: 4 }, done);
  process.nextTick(done, refusal('ENOTFOUND', name));
};
dns.promises.lookup = (name, options = {}) =>
  new Promise((resolve, reject) => {
    dns.lookup(name, options, (error, address, family) =>
      error ? reject(error) : resolve(options.all ? address : { address, family }),
    );
  });
dns.promises.resolveTxt = (name) => Promise.reject(refusal('ENOTFOUND', name));
dns.promises.Resolver.prototype.resolveTxt = dns.promises.resolveTxt;
syncBuiltinESMExports();

const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...parameters) {
  // net.connect passes its parameters on as one array.
  const [first, second] = parameters.flat();
  const { host, port } = typeof first === 'object' ? first : { port: first, host: second };
  const isForeign = (net.isIP(host) && !host.startsWith('127.')) || (port && Number(port) < FIRST_USER_PORT);
  if (!isForeign) return connect.apply(this, parameters);
  this.connecting = true;
  process.nextTick(() => this.destroy(refusal('ECONNREFUSED', `${host}:${port}`)));
  return this;
};

// The development server listens on every interface and names outside hosts. Importing this first confines it.
import dns from 'node:dns';
import net from 'node:net';

const LOOPBACK = '127.0.0.1';
const LOCAL_HOSTS = new Set(['localhost', LOOPBACK, '::1']);

// Its parts call each other at localhost, and listen on IPv4 only.
dns.setDefaultResultOrder('ipv4first');

const { listen } = net.Server.prototype;
net.Server.prototype.listen = function (first, ...rest) {
  if (typeof first === 'number') {
    return listen.call(
      this,
      first,
      LOOPBACK,
      ...rest.filter((value) => value !== undefined && typeof value !== 'string'),
    );
  }
  return listen.call(this, first?.port === undefined ? first : { ...first, host: LOOPBACK }, ...rest);
};

const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...parameters) {
  // net.connect passes its parameters on as one array.
  const [target, second] = parameters.flat();
  const host = typeof target === 'object' ? target.host : typeof second === 'string' && second;
  if (!host || LOCAL_HOSTS.has(host)) return connect.apply(this, parameters);
  process.nextTick(() => this.destroy(new Error(`The reference server may not connect to ${host}.`)));
  return this;
};

async function refuseLookUp(name) {
  throw new Error(`The reference server may not look up ${name}.`);
}
dns.promises.resolveTxt = refuseLookUp;
dns.promises.Resolver.prototype.resolveTxt = refuseLookUp;

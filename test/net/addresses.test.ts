import { expect, test } from 'vitest';
import { isPublicAddress, literalAddress } from '../../src/net/addresses.ts';

test.each([
  ['loopback', ['127.0.0.1', '127.9.9.9', '::1']],
  ['unspecified', ['0.0.0.0', '0.1.2.3', '::']],
  ['private', ['10.0.0.1', '172.16.0.1', '172.31.255.255', '192.168.1.1', 'fd00::1', 'fec0::1']],
  ['link-local', ['169.254.10.10', 'fe80::1', 'fe80::1%eth0']],
  ['carrier-grade NAT', ['100.64.0.1']],
  ['reserved', ['192.0.0.8', '192.0.2.1', '198.18.0.1', '240.0.0.1', '2001:db8::1', '100::1']],
  ['multicast and broadcast', ['224.0.0.1', '255.255.255.255', 'ff02::1']],
  ['IPv4 inside IPv6', ['::ffff:127.0.0.1', '::ffff:a00:1', '::7f00:1', '::ffff:0:a00:1']],
  ['NAT64 to a private host', ['64:ff9b::a00:1', '64:ff9b:1::1']],
  ['6to4 and Teredo', ['2002:7f00:1::1', '2001:0:1::1']],
  ['malformed', ['', 'localhost', '1.2.3.4.5']],
])('%s addresses are not public', (_name, addresses) => {
  expect(addresses.filter(isPublicAddress)).toEqual([]);
});

test.each(['93.184.215.14', '172.32.0.1', '100.128.0.1', '2606:2800::1', '::ffff:93.184.215.14', '64:ff9b::5db8:d70e'])(
  '%s is public',
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each(['2130706433', '0x7f.1', '0177.0.0.1', '127.1', '127.0.0.1.', '①②⑦.0.0.1'])('%s spells 127.0.0.1', (host) => {
  expect(literalAddress(new URL(`http://${host}/`))).toBe('127.0.0.1');
});

import { expect, test } from 'vitest';
import { isPublicAddress, literalAddress, parseHostRule, proxyFor } from '../../src/net/guard.ts';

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

test.each([
  ['News.lan', 'http://news.lan:81/', '10.0.0.1', true],
  ['news.lan', 'http://wire.news.lan/', '10.0.0.1', false],
  ['*.news.lan', 'http://wire.news.lan/', '10.0.0.1', true],
  ['news.lan:80', 'http://news.lan/', '10.0.0.1', true],
  ['news.lan:80', 'https://news.lan/', '10.0.0.1', false],
  ['10.0.0.1', 'http://news.lan/', '::ffff:10.0.0.1', true],
  ['10.0.0.1:81', 'http://news.lan:82/', '10.0.0.1', false],
  ['10.0.0.0/8', 'http://news.lan/', '10.9.9.9', true],
  ['10.0.0.0/8', 'http://news.lan/', '192.168.0.1', false],
  ['10.0.0.0/8', 'http://news.lan/', 'fd00::1', false],
  ['fd00::/8', 'http://news.lan/', 'fd00::1', true],
  ['::1', 'http://[::1]:81/', '::1', true],
  ['[::1]:81', 'http://[::1]:81/', '::1', true],
])('%s covers %s at %s: %s', (entry, url, address, covers) => {
  expect(parseHostRule(entry, { subdomains: false })(new URL(url), address)).toBe(covers);
});

test.each(['', '*', '10.0.0.0/40', 'two words', 'news.lan:99999'])('"%s" is no rule', (entry) => {
  expect(parseHostRule(entry, { subdomains: false })).toBeUndefined();
});

const HTTPS_PROXY = 'http://gate.example:3128';

test.each([
  ['https://herald.example', { HTTPS_PROXY }, 'gate.example:3128'],
  ['https://herald.example', { HTTPS_PROXY, https_proxy: 'low.example:1' }, 'low.example:1'],
  ['http://herald.example', { HTTPS_PROXY }, undefined],
  ['http://herald.example', { http_proxy: HTTPS_PROXY }, 'gate.example:3128'],
  ['https://live.herald.example', { HTTPS_PROXY, NO_PROXY: 'other.example, herald.example' }, undefined],
  ['https://herald.example', { HTTPS_PROXY, no_proxy: '*' }, undefined],
  ['https://10.1.2.3', { HTTPS_PROXY, NO_PROXY: '10.0.0.0/8' }, undefined],
  ['https://herald.example', { HTTPS_PROXY, NO_PROXY: 'herald.example:8443,ald.example' }, 'gate.example:3128'],
])('%s with %j goes through %s', (url, env, host) => expect(proxyFor(new URL(url), env)?.host).toBe(host));

test('a proxy of another kind is named, and never silently bypassed', () => {
  expect(() => proxyFor(new URL('https://herald.example'), { HTTPS_PROXY: 'socks5://gate.example' })).toThrow(
    'HTTPS_PROXY',
  );
});

import { expect, test } from 'vitest';
import { proxyFor } from '../../src/net/proxy-settings.ts';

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

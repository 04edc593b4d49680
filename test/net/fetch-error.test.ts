import { expect, test } from 'vitest';
import { toFetchError } from '../../src/net/fetch-error.ts';

test.each([
  ['EAI_AGAIN', 'dns', 'network and DNS'],
  ['ENETUNREACH', 'connection', 'HTTPS_PROXY'],
  ['CERT_HAS_EXPIRED', 'tls', 'clock'],
  ['DEPTH_ZERO_SELF_SIGNED_CERT', 'tls', 'NODE_EXTRA_CA_CERTS'],
  ['ERR_TLS_CERT_ALTNAME_INVALID', 'tls', 'another name'],
  ['SOMETHING_NEW', 'connection', 'it broke'],
])('%s is a %s failure that mentions "%s", and not the token in the URL', (code, kind, advice) => {
  const error = toFetchError(Object.assign(new Error('it broke'), { code }), new URL('https://herald.example/s3cret'));
  expect(error).toMatchObject({ kind, message: expect.stringContaining(advice) });
  expect(error.message).not.toContain('s3cret');
});

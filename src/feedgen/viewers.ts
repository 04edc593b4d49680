import { AuthRequiredError, verifyJwt } from '@atproto/xrpc-server';
import { SERVICE_FRAGMENT } from './documents.ts';
import { type KeyOptions, signingKeys } from './signing-keys.ts';
import { XrpcError } from './xrpc-error.ts';

/** Undefined when the issuer's key cannot be fetched just now, which says nothing of the token. */
export type VerifyViewer = (authorization: string, method: string) => Promise<string | undefined>;

class KeyUnreachableError extends Error {}

/** Gives the DID of the viewer whose service token this is, or throws the XrpcError that says what is wrong. */
export function viewerVerifier(options: KeyOptions & { serviceDid: string }): VerifyViewer {
  const keyOf = signingKeys(options);

  async function signingKey(issuer: string, refresh: boolean): Promise<string> {
    const found = await keyOf(issuer, refresh);
    if (found.kind === 'found') return found.key;
    if (found.kind === 'unreachable') throw new KeyUnreachableError();
    throw new AuthRequiredError('jwt issuer has no signing key', 'BadJwtIss');
  }

  return async (authorization, method) => {
    const [, token] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
    if (!token) throw new XrpcError(401, 'AuthenticationRequired', 'authorization must be a bearer token');
    const verifyFor = (audience: string) => verifyJwt(token, audience, method, signingKey);
    try {
      const { iss } = await verifyFor(options.serviceDid).catch((error: unknown) => {
        if (refusalOf(error).code !== 'BadJwtAudience') throw error;
        return verifyFor(options.serviceDid + SERVICE_FRAGMENT);
      });
      return iss;
    } catch (error) {
      if (error instanceof KeyUnreachableError) return undefined;
      throw refusalOf(error);
    }
  };
}

/** The library lets a SyntaxError through for a token whose parts are not JSON. */
function refusalOf(error: unknown): XrpcError {
  if (!(error instanceof AuthRequiredError)) return new XrpcError(401, 'BadJwt', 'poorly formatted jwt');
  return new XrpcError(401, error.customErrorName ?? 'BadJwt', error.message);
}

import { Resolver } from 'node:dns/promises';
import { z } from 'zod';
import { did as didFormat } from '../../config/custom-feeds.ts';
import { SECOND_MS } from '../../runtime/clock.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import { jsonOf, type TimedFetch } from '../timed-fetch.ts';

// Finds the server that holds an account: the handle names a DID, and the DID's document names the server.

/** Logs in the accounts that Bluesky itself hosts, and resolves anyone's handle. */
export const BLUESKY_ENTRYWAY = 'https://bsky.social';

const DNS_TIMEOUT_MS = 3 * SECOND_MS;
const WEB_DID = /^did:web:([a-z\d.-]+)(?:%3A(\d{1,5}))?$/i;
const LOOPBACK_HOSTS = new Set(['localhost', '127.0.0.1', '[::1]']);

const didDocument = z.object({
  id: z.string(),
  alsoKnownAs: z.array(z.string()).catch([]),
  service: z.array(z.object({ id: z.string(), serviceEndpoint: z.unknown() })).catch([]),
});

export interface Directories {
  plcUrl: string;
  request: TimedFetch;
  /** Stands in for the system's DNS. */
  resolveTxt?: (name: string) => Promise<string[][]>;
}

/** The server to log in at. `identifier` is a handle, a DID or an e-mail address. `did` is its account, if known. */
export async function findServer(directories: Directories, identifier: string, did?: string): Promise<string> {
  // An e-mail address cannot be resolved, so it is taken for an account that Bluesky hosts.
  if (identifier.includes('@') && !did) return BLUESKY_ENTRYWAY;
  try {
    if (did || identifier.startsWith('did:')) return await serverOf(directories, did ?? identifier);
    return await serverOf(directories, await resolveHandle(directories, identifier), identifier);
  } catch (error) {
    const { message } = asFault(error);
    if (identifier.endsWith(`.${new URL(BLUESKY_ENTRYWAY).host}`)) return BLUESKY_ENTRYWAY;
    const fix = "Check BLUESKY_HANDLE, or set BLUESKY_SERVICE to the account's server.";
    throw new DeliveryFault('unavailable', `The server of ${identifier} could not be found. ${message} ${fix}`);
  }
}

/** The server that a DID document names, if it is a document and names one. */
export function serverIn(document: unknown): string | undefined {
  const services = didDocument.safeParse(document).data?.service;
  const endpoint = services?.find(({ id }) => id.endsWith('#atproto_pds'))?.serviceEndpoint;
  const isWebAddress = typeof endpoint === 'string' && /^https?:\/\//i.test(endpoint) && URL.canParse(endpoint);
  return isWebAddress ? new URL(endpoint).origin : undefined;
}

/** With `handle`, the document must claim it: anyone can point a domain at someone else's DID. */
export async function serverOf({ plcUrl, request }: Directories, did: string, handle?: string): Promise<string> {
  const [, host, port = '443'] = WEB_DID.exec(did) ?? [];
  const address = host ? `https://${host}:${port}/.well-known/did.json` : `${plcUrl.replace(/\/$/, '')}/${did}`;
  if (!URL.canParse(address)) throw notFound(`${did} is not a valid DID.`);
  const response = await request(new URL(address));
  if (!response.ok) throw notFound(`${new URL(address).host} answered ${response.status} for ${did}.`);

  const document = didDocument.safeParse(await jsonOf(response)).data;
  const server = serverIn(document);
  if (document?.id !== did || !server) throw notFound(`The document of ${did} names no server.`);
  if (handle && !document.alsoKnownAs.some((name) => name.toLowerCase() === `at://${handle}`)) {
    throw notFound(`The handle leads to ${did}, which goes by another name.`);
  }
  const { protocol, hostname } = new URL(server);
  if (protocol === 'https:' || LOOPBACK_HOSTS.has(hostname)) return server;
  throw notFound(`${did} is on ${server}, which would get the password unencrypted.`);
}

/** The protocol's two ways, and then Bluesky's resolver, for hosts that can reach neither. */
async function resolveHandle({ request, resolveTxt = systemTxt }: Directories, handle: string): Promise<string> {
  async function byDns(): Promise<unknown> {
    const records = (await resolveTxt(`_atproto.${handle}`)).map((chunks) => chunks.join(''));
    const claims = records.filter((record) => record.startsWith('did='));
    return claims.length === 1 ? claims[0]?.slice('did='.length) : undefined;
  }
  async function byWeb(): Promise<unknown> {
    const response = await request(new URL(`https://${handle}/.well-known/atproto-did`));
    return response.ok ? response.text() : undefined;
  }
  async function byBluesky(): Promise<unknown> {
    const response = await request(resolveHandleUrl(BLUESKY_ENTRYWAY, handle));
    return z.object({ did: z.string() }).parse(await jsonOf(response)).did;
  }

  for (const ask of [byDns, byWeb, byBluesky]) {
    const { data: did } = didFormat.safeParse(await ask().catch(() => undefined));
    if (did) return did;
  }
  throw notFound('Neither DNS, its web site nor Bluesky gave an account for the handle.');
}

export function resolveHandleUrl(service: string, handle: string): URL {
  return new URL(`/xrpc/com.atproto.identity.resolveHandle?${new URLSearchParams({ handle })}`, service);
}

function systemTxt(name: string): Promise<string[][]> {
  return new Resolver({ timeout: DNS_TIMEOUT_MS, tries: 1 }).resolveTxt(name);
}

function notFound(reason: string): DeliveryFault {
  return new DeliveryFault('unavailable', reason);
}

import { type Feed, feedUri } from './catalogue.ts';

export const SERVICE_FRAGMENT = '#bsky_fg';

export interface ServiceIdentity {
  hostname: string;
  serviceDid: string;
}

export function serviceIdentity(hostname: string, serviceDid: string = `did:web:${hostname}`): ServiceIdentity {
  return { hostname, serviceDid };
}

/** The host's own did:web document, whichever DID the feeds' records name. */
export function didDocument({ hostname }: ServiceIdentity): object {
  return {
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: `did:web:${hostname}`,
    service: [{ id: SERVICE_FRAGMENT, type: 'BskyFeedGenerator', serviceEndpoint: `https://${hostname}` }],
  };
}

/** A feed has no URI until the account that publishes it is known. */
export function description({ serviceDid }: ServiceIdentity, feeds: Feed[], publisherDid: string | undefined): object {
  return {
    did: serviceDid,
    feeds: publisherDid ? feeds.map(({ name }) => ({ uri: feedUri(publisherDid, name) })) : [],
  };
}

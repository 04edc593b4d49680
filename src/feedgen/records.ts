import { loadSharp } from '../compose/sharp.ts';
import { MAX_IMAGE_PIXELS } from '../compose/thumbnail.ts';
import { PAGE_RECORDS, type Repo, type RepoRecord, recordKeyOf } from '../publish/bluesky/repo.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import { readFileBytes } from '../text/file.ts';
import { type Feed, feedUri, GENERATORS } from './catalogue.ts';

export interface RecordChange {
  name: string;
  uri: string;
  result: 'published' | 'updated' | 'unchanged' | 'unpublished';
}

interface Publication {
  serviceDid: string;
  now: number;
  acceptsInteractions: boolean;
  /** Whether to take over a record of the same name that points at another service. */
  replace: boolean;
}

/** Every feed that the account has published, through any service, by name. */
export async function publishedFeeds(repo: Repo): Promise<Map<string, RepoRecord>> {
  const found = new Map<string, RepoRecord>();
  for (let cursor: string | undefined; ; ) {
    const page = await repo.list(GENERATORS, PAGE_RECORDS, cursor);
    for (const record of page.records) found.set(recordKeyOf(record.uri), record);
    if (!page.cursor || page.records.length < PAGE_RECORDS) return found;
    cursor = page.cursor;
  }
}

/** Every name and avatar is checked before the first record is written. */
export async function publishFeeds(repo: Repo, feeds: Feed[], publication: Publication): Promise<RecordChange[]> {
  const { serviceDid, acceptsInteractions } = publication;
  const published = await publishedFeeds(repo);
  const taken = feeds.filter(({ name }) => (published.get(name)?.value.did ?? serviceDid) !== serviceDid);
  if (taken.length > 0 && !publication.replace) {
    const names = taken.map(({ name }) => name).join(', ');
    throw new InputError(`Another service has this account's ${names}. Add --replace to move them to ${serviceDid}.`);
  }
  const avatars = await uploadAvatars(repo, feeds);

  const changes: RecordChange[] = [];
  for (const { name, title, description, avatar } of feeds) {
    const old = published.get(name);
    const record = {
      $type: GENERATORS,
      createdAt: new Date(publication.now).toISOString(),
      ...old?.value,
      did: serviceDid,
      displayName: title,
      description,
      acceptsInteractions,
      ...(avatar && { avatar: avatars.get(avatar) }),
    };
    const written = await repo.put(GENERATORS, name, record, old?.cid ?? null);
    if (!written) throw new Error(`The feed ${name} was being edited at the same moment. Run this again.`);
    const result = old ? (old.cid === written.cid ? 'unchanged' : 'updated') : 'published';
    changes.push({ name, uri: written.uri, result });
  }
  return changes;
}

async function uploadAvatars(repo: Repo, feeds: Feed[]): Promise<Map<string, unknown>> {
  const blobs = new Map<string, unknown>();
  for (const path of new Set(feeds.flatMap(({ avatar }) => avatar ?? []))) {
    blobs.set(path, await repo.upload(await readAvatar(path)));
  }
  return blobs;
}

/** With no names, all of this service's feeds, even those that have left the settings. Never another service's. */
export async function unpublishFeeds(repo: Repo, names: string[], serviceDid: string): Promise<RecordChange[]> {
  const ours = [...(await publishedFeeds(repo))].filter(([, { value }]) => value.did === serviceDid);
  const known = ours.map(([name]) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`"${unknown}" is not published for ${serviceDid}. \`skydesk feeds list\` shows what is.`);
  }
  const changes: RecordChange[] = [];
  for (const name of names.length > 0 ? names : known) {
    await repo.delete(GENERATORS, name);
    changes.push({ name, uri: feedUri(repo.did, name), result: 'unpublished' });
  }
  return changes;
}

const MAX_FILE_BYTES = 20_000_000;
/** Even noise of this size stays under Bluesky's limit of 1,000,000 bytes. */
const EDGE_PIXELS = 600;

/** A square JPEG without metadata, from whatever image the operator has. */
async function readAvatar(path: string): Promise<Uint8Array> {
  const bytes = await readFileBytes(path, MAX_FILE_BYTES);
  const sharp = loadSharp();
  try {
    return await sharp(bytes, { limitInputPixels: MAX_IMAGE_PIXELS })
      .autoOrient()
      .resize(EDGE_PIXELS, EDGE_PIXELS)
      .flatten({ background: 'white' })
      .jpeg({ quality: 90 })
      .toBuffer();
  } catch (error) {
    const problem = messageOf(error).split('\n')[0];
    throw new InputError(`The avatar ${path} cannot be used (${problem}). Give a PNG or JPEG.`, { cause: error });
  }
}

import { requireAccount, type Services } from '../cycle/services.ts';
import { feedNamed, feedsNamed, feedUri } from '../feedgen/catalogue.ts';
import { generatorFor } from '../feedgen/generator.ts';
import { rememberPublisher } from '../feedgen/publisher.ts';
import { publishedFeeds, publishFeeds, type RecordChange, unpublishFeeds } from '../feedgen/records.ts';
import { APP_PAGE_POSTS, exportFeed } from '../feedgen/static-site.ts';
import { openRepo, type Repo, type RepoRecord } from '../publish/bluesky/repo.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns } from './terminal.ts';
import { usingServices } from './using-services.ts';

export function list(call: Invocation): Promise<number> {
  return usingServices(call, async (services) => {
    const { feeds, serviceDid, publisherDid } = await generatorFor(services);
    const published = services.account && (await publishedFeeds(await publisherRepo(services)));
    const publisher = await publisherDid();
    const offered = feeds.map(({ name, title }) => ({
      name,
      title,
      status: published ? statusOf(published.get(name), serviceDid) : 'unknown',
      uri: publisher ? feedUri(publisher, name) : null,
    }));
    const abandoned = [...(published ?? [])]
      .filter(([name, { value }]) => value.did === serviceDid && !feeds.some((feed) => feed.name === name))
      .map(([name, { uri, value }]) => ({ name, title: String(value.displayName), status: 'not-served', uri }));
    const rows = [...offered, ...abandoned];
    call.print({ feeds: rows }, () => columns(rows.map(({ name, title, status }) => [name, title, status])));
    return EXIT_DONE;
  });
}

function statusOf(record: RepoRecord | undefined, serviceDid: string): string {
  if (!record) return 'unpublished';
  return record.value.did === serviceDid ? 'published' : 'elsewhere';
}

export function publish(
  call: Invocation,
  names: string[],
  { static: isStatic = false, replace = false }: { static?: boolean; replace?: boolean },
): Promise<number> {
  return usingServices(call, async (services) => {
    const { feeds, serviceDid } = await generatorFor(services);
    const chosen = feedsNamed(feeds, isStatic && names.length === 0 ? ['latest'] : [...new Set(names)]);
    const repo = await publisherRepo(services);
    const publication = { serviceDid, replace, acceptsInteractions: !isStatic, now: services.clock() };
    const changes = await publishFeeds(repo, chosen, publication);
    const link = ({ name }: RecordChange) => `https://bsky.app/profile/${repo.did}/feed/${name}`;
    call.print({ feeds: changes }, () => columns(changes.map((change) => [change.name, change.result, link(change)])));
    return EXIT_DONE;
  });
}

export function unpublish(call: Invocation, names: string[]): Promise<number> {
  return usingServices(call, async (services) => {
    const { serviceDid } = await generatorFor(services);
    const changes = await unpublishFeeds(await publisherRepo(services), names, serviceDid);
    const text = columns(changes.map(({ name, result }) => [name, result]));
    call.print({ feeds: changes }, text || `No feed is published for ${serviceDid}.`);
    return EXIT_DONE;
  });
}

export function exportTo(call: Invocation, folder: string, { feed: name }: { feed: string }): Promise<number> {
  return usingServices(call, async (services) => {
    const generator = await generatorFor(services);
    const feed = feedNamed(generator.feeds, name);
    const { files, posts } = await exportFeed(folder, feed, generator);
    const cut = posts > APP_PAGE_POSTS ? ` The Bluesky app shows the first ${APP_PAGE_POSTS}.` : '';
    const text = `Wrote ${feed.name} to ${folder} (posts: ${posts}). Serve it at https://${generator.hostname}/.${cut}`;
    call.print({ feed: feed.name, posts, files }, text);
    return EXIT_DONE;
  });
}

/** Notes the account's DID too, so that the feeds can be served without a login. */
async function publisherRepo(services: Services): Promise<Repo> {
  const account = requireAccount(services);
  const repo = await openRepo(account);
  await rememberPublisher(services.store, { handle: account.handle, did: repo.did });
  return repo;
}

// Runs Bluesky's whole network (PLC directory, PDS and AppView) on loopback, and prints its addresses as a line of JSON.
// DB_POSTGRES_URL names an empty database. FEED_URL is where a feed generator listens, which is given a DID.
import '../cheap-hashes.cjs';
import './loopback.js';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'skydesk-network-'));
process.env.TMPDIR = folder;
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
process.stdin.on('close', () => process.exit()).resume();
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => process.exit());

// It must be set, and is never used.
process.env.REDIS_HOST = '127.0.0.1:1';

const { TestNetwork } = await import('@atproto/dev-env');
const { Secp256k1Keypair } = await import('@atproto/crypto');
const plc = await import('@did-plc/lib');

// The AppView has to be told its own address.
const port = Number(process.env.APP_VIEW_PORT);
const appViewUrl = `http://127.0.0.1:${port}`;

const network = await TestNetwork.create({
  dbPostgresSchema: 'network',
  bsky: { port, publicUrl: appViewUrl },
  pds: {
    bskyAppViewUrl: appViewUrl,
    bskyAppViewCdnUrlPattern: `${appViewUrl}/img/%s/plain/%s/%s`,
    homeUrl: appViewUrl,
    termsOfServiceUrl: appViewUrl,
    privacyPolicyUrl: appViewUrl,
    supportUrl: appViewUrl,
    crawlers: [],
  },
});

// A did:web must be served over HTTPS on port 443. A did:plc may name any address.
const key = await Secp256k1Keypair.create();
const creation = await plc.signOperation(
  {
    type: 'plc_operation',
    verificationMethods: { atproto: key.did() },
    rotationKeys: [key.did()],
    alsoKnownAs: [],
    services: { bsky_fg: { type: 'BskyFeedGenerator', endpoint: process.env.FEED_URL } },
    prev: null,
  },
  key,
);
const serviceDid = await plc.didForCreateOp(creation);
await new plc.Client(network.plc.url).sendOperation(serviceDid, creation);

// Answers once the AppView has indexed everything that the PDS holds.
const settling = createServer((_request, response) => {
  network.processAll(60_000).then(
    () => response.end(),
    (error) => response.writeHead(500).end(String(error)),
  );
});
await once(settling.listen(0), 'listening');

console.log(
  JSON.stringify({
    url: `http://127.0.0.1:${network.pds.port}`,
    plcUrl: network.plc.url,
    appViewUrl,
    appViewDid: network.bsky.ctx.cfg.serverDid,
    serviceDid,
    settleUrl: `http://127.0.0.1:${settling.address().port}`,
  }),
);

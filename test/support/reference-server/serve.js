// Runs Bluesky's PDS and PLC directory on free loopback ports, and prints the PDS's address as a line of JSON.
import '../cheap-hashes.cjs';
import './loopback.js';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'skydesk-pds-'));
// The server makes folders of its own under the temporary one, and never removes them.
process.env.TMPDIR = folder;
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));

// The pipe from the parent closes however the parent ends, SIGKILL included.
process.stdin.on('close', () => process.exit()).resume();
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => process.exit());

// Stands in for the AppView, the moderation service and every other address that the server would take from outside.
const absent = createServer((request, response) => {
  response.writeHead(501, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ error: 'MethodNotImplemented', message: `No AppView runs here: ${request.url}` }));
});
await once(absent.listen(0), 'listening');
const absentUrl = `http://127.0.0.1:${absent.address().port}`;

const { TestNetworkNoAppView } = await import('@atproto/dev-env');
const { pds, plc } = await TestNetworkNoAppView.create({
  pds: {
    dataDirectory: folder,
    blobstoreDiskLocation: join(folder, 'blobs'),
    bskyAppViewUrl: absentUrl,
    // The server takes the default `atproto-proxy` header for its own AppView, and so looks nothing up.
    bskyAppViewDid: 'did:web:api.bsky.app',
    bskyAppViewCdnUrlPattern: `${absentUrl}/%s/%s/%s`,
    modServiceUrl: absentUrl,
    homeUrl: absentUrl,
    termsOfServiceUrl: absentUrl,
    privacyPolicyUrl: absentUrl,
    supportUrl: absentUrl,
    crawlers: [],
  },
});
console.log(JSON.stringify({ url: `http://127.0.0.1:${pds.port}`, plcUrl: plc.url }));

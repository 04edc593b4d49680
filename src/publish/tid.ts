// Load this file with `import()`, and not the package itself. The bundle then shares the Bluesky client's copy.
export { TID } from '@atproto/common-web';

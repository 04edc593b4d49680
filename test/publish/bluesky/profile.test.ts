import { expect, test } from 'vitest';
import { isLabelledAsBot, labelAsBot } from '../../../src/publish/bluesky/profile.ts';
import { openRepo } from '../../../src/publish/bluesky/repo.ts';
import { JPEG, openNewsroom } from '../newsroom.ts';

const PROFILES = 'app.bsky.actor.profile';

test('an account with no profile is labelled, once', async () => {
  const account = (await openNewsroom()).account();
  expect(await isLabelledAsBot(account)).toBe(false);
  expect(await labelAsBot(account)).toBe('labelled');
  expect(await labelAsBot(account)).toBe('already-labelled');
  expect(await isLabelledAsBot(account)).toBe(true);
});

test("the profile's other fields, picture and labels are kept", async () => {
  const room = await openNewsroom();
  const avatar = await (await openRepo(room.account())).upload(JPEG);
  const labels = { $type: 'com.atproto.label.defs#selfLabels', values: [{ val: '!no-unauthenticated' }] };
  await room.owner.write(PROFILES, [{ rkey: 'self', value: { displayName: 'Desk', avatar, labels, motto: 'Onward' } }]);
  const [before] = await room.owner.records(PROFILES);
  await labelAsBot(room.account());
  const [after] = await room.owner.records(PROFILES);
  expect(after.value).toEqual({ ...before.value, labels: { ...labels, values: [...labels.values, { val: 'bot' }] } });
  expect(await room.owner.blob(after.value.avatar)).toEqual(JPEG);
});

test('an edit made at the same moment is not overwritten', async () => {
  const room = await openNewsroom();
  const edit = () => room.owner.write(PROFILES, [{ rkey: 'self', value: { displayName: 'Desk' } }]);
  room.proxy.fail('putRecord', { before: edit });
  await expect(labelAsBot(room.account())).rejects.toThrow('Run this again');
  expect(await room.owner.records(PROFILES)).toMatchObject([{ value: { displayName: 'Desk' } }]);
});

import { expect, test } from 'vitest';
import { hashPassword } from '../../../src/publish/bluesky/login.ts';
import { atFullCost } from '../../support/preload.ts';

test('a password is hashed at full cost, and as in the sessions that are already saved', () => {
  const hash = atFullCost(() => hashPassword({ handle: 'desk.test', password: 'abcd-efgh-ijkl-mnop' }));
  expect(hash).toBe('77ab8d0cb09633aaa8c0ddc68e944760');
});

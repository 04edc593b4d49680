import { expect, test } from 'vitest';
import { earlyUpdateReason, repeatReason, setAsideReason, skipKind } from '../../src/cycle/cycle-log.ts';

test.each(['Ferry resumes', 'Police warn: do not tap this link', 'Verdict not yet out', 'Funds set aside earlier'])(
  'a reason is recognised by its own words, whatever the headline “%s” says',
  (title) => {
    const post = { status: 'posted', title };
    const reasons = [
      repeatReason(post, 'this link'),
      repeatReason(post, 'the same story'),
      earlyUpdateReason(post),
      setAsideReason(repeatReason(post, 'this link')),
      `an update to “${title}”, which is at its limit of 2`,
    ];
    expect(reasons.map((reason) => skipKind({ reason }))).toEqual([
      'same-link',
      'same-story',
      'early-update',
      'set-aside',
      'other',
    ]);
  },
);

import { expect, test } from 'vitest';
import { ungroundedNumbers } from '../../../src/editor/grounding/numbers.ts';
import { readSource } from '../../../src/editor/reading/source.ts';
import { assignment } from '../assignment.ts';

function ungrounded(claim, text, language = 'en') {
  return ungroundedNumbers(claim, 'en', readSource(assignment({ text, language })));
}

test.each([
  ['5m', '5 million people'],
  ['5 million', '5m people'],
  ['5 metres', 'a 5m wall'],
  ['$1.2bn', '$1,234 million'],
  ['$1.2bn', '1.2 billion dollars'],
  ['25', 'twenty-five'],
  ['206,000', 'two hundred and six thousand'],
  ['500,000', 'half a million'],
  ['24', 'two dozen'],
  ['seven', '7 ships'],
  ['5%', '4.96 per cent'],
  ['nearly 12,000', '11,870'],
  ['more than 40', '43'],
  ['5 million', 'between 5 and 10 million'],
  ['one of the first', 'no figures'],
  ['3.5% and 1,200', '3,5 Prozent und 1.200', 'de'],
  ['2 trillion', '2 Billionen', 'de'],
  ['190,000', '190\u202f000', 'fr'],
  ['2034', '٢٠٣٤', 'ar'],
  ['3 million', '३० लाख', 'hi'],
  ['12,000', '１万２０００人', 'ja'],
  ['50,000', '50,000 vecinos', 'es'],
  ['50.000', '50,000 homes'],
  ['€5m', '5 millones de euros', 'es'],
  ['12 dead and 30 injured', 'killing 12 people and injuring 30'],
  ['35', '三十五人', 'zh'],
])('accepts "%s" for "%s"', (claim, text, language) => {
  expect(ungrounded(claim, text, language)).toEqual([]);
});

test.each([
  ['5 billion', '5 million'],
  ['5 million', '5 people'],
  ['40 dead', '43 dead'],
  ['more than 50', '48'],
  ['nearly 40', '43'],
  ['about 100', '60'],
  ['2020', '2019'],
  ['about 2,000', 'in 2019'],
  ['$148m', '£148 million'],
  ['12%', '$12'],
  ['$850m', '850 million yen'],
  ['€40 million', '40 Millionen Franken', 'de'],
  ['$5m', '5 millones de euros', 'es'],
  ['$85bn', '850億円', 'ja'],
  ['€40', '$40 each for 40 people'],
  ['30 dead', '12 killed, 30 injured'],
  ['injuring 12', 'At least 12 people were killed'],
  ['six', 'five'],
  ['1,200', '1,200 Meter', 'de'],
])('refuses "%s" for "%s"', (claim, text, language) => {
  expect(ungrounded(claim, text, language)).toHaveLength(1);
});

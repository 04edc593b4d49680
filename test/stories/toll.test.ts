import { expect, test } from 'vitest';
import { tollOf } from '../../src/stories/toll.ts';

test.each([
  ['Quake kills at least 23 in Tarvos', 23],
  ['Two ferry workers found dead', 2],
  ['Tarvos death toll from floods passes 1,200', 1200],
  ['Dozens killed as bridge falls', 24],
  ['Magnitude 6.4 quake strikes Tarvos, killing 12', 12],
  ['Nine injured and three dead in pile-up', 3],
  ['Man, 25, shot dead in Holm', 0],
  ['Toll rises to 2000 in Tarvos', 2000],
  ['Closure kills 500 jobs', 0],
  ['Poet dies at 91', 0],
  ['Court to rule on 2019 deaths', 0],
  ['Tax would kill 40% of shops', 0],
  ['Toll road opens after 12 years', 0],
])('"%s" reports %i deaths', (title, toll) => {
  expect(tollOf({ title, lead: '' })).toBe(toll);
});

test("the headline's toll counts before the lead's", () => {
  const lead = 'A quake killed 900 people there a decade ago.';
  expect([tollOf({ title: 'Quake kills 4', lead }), tollOf({ title: 'Quake recalled', lead })]).toEqual([4, 900]);
});

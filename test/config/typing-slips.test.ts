import { expect, test } from 'vitest';
import { readEnvFile, yamlEntries } from '../../src/config/layers.ts';
import { mendYaml } from '../../src/config/typing-slips.ts';
import { temporaryFolder } from '../support/folder.ts';

const read = async (yaml) =>
  Object.fromEntries((await yamlEntries(yaml, 'skydesk.yaml')).map(({ name, value }) => [name, value]));

test.each([
  ['defaultTag: #Leipzig', { defaultTag: '#Leipzig' }],
  ['default_tag: #Köln # my city', { default_tag: '#Köln' }],
  ['  port: 1\n  defaultTag: #Leipzig', { port: 1, defaultTag: '#Leipzig' }],
  ['tags: #Leipzig, #Sachsen', { tags: '#Leipzig, #Sachsen' }],
  ['tags: Leipzig #Sachsen', { tags: 'Leipzig #Sachsen' }],
  ['tags: [#Leipzig, #Sachsen] # both', { tags: ['#Leipzig', '#Sachsen'] }],
  ['tags:\n  - #Leipzig\n  - #Sachsen\nport: 1', { tags: ['#Leipzig', '#Sachsen'], port: 1 }],
  ['keywords: climate, #cop31', { keywords: 'climate, #cop31' }],
  [
    'customFeeds:\n  - name: a\n    hashtags: #rust\n  - name: b',
    { customFeeds: [{ name: 'a', hashtags: '#rust' }, { name: 'b' }] },
  ],
  ['postTemplate: {{summary}} {{tags}}', { postTemplate: '{{summary}} {{tags}}' }],
  ['postTemplate: Neu: {{summary}} #Leipzig # short', { postTemplate: 'Neu: {{summary}} #Leipzig' }],
  ['beat: Climate: science and "policy"', { beat: 'Climate: science and "policy"' }],
  ['schedule: */5 * * * * #often', { schedule: '*/5 * * * *' }],
  ['blueskyHandle: @kestria.example', { blueskyHandle: '@kestria.example' }],
  ['schedule: “*/5 * * * *”\nbeat: „Köln“ # city', { schedule: '*/5 * * * *', beat: 'Köln' }],
  ['beat: "The city’s news”', { beat: 'The city’s news' }],
  ['exclude: [“golf”, ‘darts’]', { exclude: ['golf', 'darts'] }],
  ['port:\u00a01\u00a0# one\nlanguage\u202f:\u00a0fr\u00a0', { port: 1, language: 'fr' }],
  ['feeds:\n\u00a0\u00a0-\u00a0url:\u00a0a\n\u00a0 \u00a0 topic: b\n\u00a0\n', { feeds: [{ url: 'a', topic: 'b' }] }],
  ['feeds:\n\t- url: a\n\t\ttopic: b\n\u200bport:\t1', { feeds: [{ url: 'a', topic: 'b' }], port: 1 }],
  ['```yaml\nport: 1\n```\n', { port: 1 }],
  ['port:80\ndailyCap = 3', { port: 80, dailyCap: 3 }],
])('%j is read as it was meant', async (yaml, values) => {
  expect(await read(yaml)).toEqual(values);
  expect(mendYaml(mendYaml(yaml))).toBe(mendYaml(yaml));
});

test.each([
  'defaultTag: Leipzig #my city',
  'defaultTag: #none for now',
  'defaultTag: # Leipzig',
  'port: 80 #web',
  'tags: AI #on every post',
  'tags: #fixed\n- AI',
  'exclude: sport #too dull',
  'exclude: [sport] #dull',
  'beat: "Bees" #mine',
  'beat: “Bees” and “ants”',
  'beat: "Of “bees” # and ants"',
  'postTemplate: |\n  Titre\u00a0: {{headline}}\n\n  tags: #Paris\nport: 1',
  'blockedDomains: &mine [a.example]\npaywalledDomains: *mine',
  'feeds:\n  - https://a.example/feed#top\n  - #first\n    url: b',
])('%j is valid as it stands, and is left alone', (yaml) => {
  expect(mendYaml(yaml)).toBe(yaml);
});

test.each([
  ['SKYDESK_DEFAULT_TAG=#Leipzig', '#Leipzig'],
  ['SKYDESK_DEFAULT_TAG=Leipzig #my city', 'Leipzig'],
  ['export SKYDESK_TAGS = #Leipzig,#Sachsen # both', '#Leipzig,#Sachsen'],
  ['SKYDESK_KEYWORDS=C#, F#', 'C#, F#'],
  ["SKYDESK_POST_TEMPLATE={{summary}} #Leipzig's", "{{summary}} #Leipzig's"],
  ['SKYDESK_BEAT="Bees" #mine', 'Bees'],
  ['GEMINI_API_KEY=\u00a0“abc”', 'abc'],
  ['SKYDESK_TAGS= # none', ''],
])('%s in .env is %j', async (line, value) => {
  expect(Object.values(await readEnvFile(temporaryFolder({ '.env': `${line}\n` })))).toEqual([value]);
});

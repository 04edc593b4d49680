import { expect, test } from 'vitest';
import { fixedTags, postFormProblems, postTemplate } from '../../src/config/post-form.ts';
import { FAMILY } from '../support/awkward-text.ts';

const problemOf = (schema, value) => schema.safeParse(value).error?.issues[0].message;

test.each(['{{summary}}', '{{ Headline }} :-{ {curly} {{tags}}', `{{summary}}${'y'.repeat(260)}`])(
  'the template %s is taken',
  (template) => expect(postTemplate.parse(template)).toBe(template),
);

test.each([
  ['{{sumary}}', '{{sumary}} is not a placeholder: use {{summary}}'],
  ['{{summary}} {{link}}', 'use {{summary}} or {{headline}} or {{outlet}} or {{tags}}'],
  ['{{summary}} {outlet}', '"{outlet}" is not a whole placeholder'],
  ['{{summary}} {{tags}', '"{{tags}" is not a whole placeholder'],
  ['{{summary}} {{tags}} {{TAGS}}', '{{tags}} may be used only once'],
  ['{{summary}} #{{outlet}}', 'cannot be made a hashtag or a mention'],
  ['News from {{outlet}}', 'expected {{summary}} or {{headline}}'],
  [`{{summary}}${'y'.repeat(261)}`, "takes 261 of a post's 300 characters, and must leave 40"],
  [`{{summary}}${FAMILY.repeat(110)}`, "takes 2750 of a post's 3000 bytes"],
  ['{'.repeat(1_000_000), 'longer than a whole post'],
  [{ '{ summary }': null }, 'expected text in quotes'],
])('bad template %# is refused with its cause', (template, cause) => {
  expect(problemOf(postTemplate, template)).toContain(cause);
});

test.each([
  ['Climate, #Énergie,,COVID-19', ['Climate', 'Énergie', 'COVID-19']],
  ['#Climate #News ＃日本', ['Climate', 'News', '日本']],
  [
    ['AI', '#ai', 'C++'],
    ['AI', 'C++'],
  ],
])('the tags %j are read as %j', (value, tags) => {
  expect(fixedTags.parse(value)).toEqual(tags);
});

test.each([
  ['Climate Change', 'has a space'],
  [[2026], 'needs a letter'],
  ['Wow!', 'no punctuation at the end'],
  ['a#b', 'is not a hashtag'],
  ['a\u200bb', 'is not a hashtag'],
  ['a'.repeat(65), '64 characters at most'],
  [[null], 'in YAML a # starts a comment'],
])('the tags %j are refused with their cause', (value, cause) => {
  expect(problemOf(fixedTags, value)).toContain(cause);
});

test('a template and tags that fit apart may leave no room together', () => {
  const template = `{{summary}} ${'y'.repeat(200)}`;
  expect(postFormProblems({ postTemplate: template, tags: ['Local'] })).toEqual([]);
  expect(postFormProblems({ postTemplate: template, tags: ['z'.repeat(60)] })).toEqual([
    expect.stringContaining('no room'),
  ]);
});

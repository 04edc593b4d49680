import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTemplate, renderTemplate } from '../../src/editor/template.ts';
import { InputError } from '../../src/runtime/errors.ts';

const parse = (text) => parseTemplate(text, 'write.md', { required: ['article'], optional: ['earlier_post'] });

describe('a template', () => {
  test.each([
    ['a slip', 'One\n\n{{artcle}}', 'write.md:3: unknown placeholder {{artcle}}. Did you mean {{article}}?'],
    [
      'another case',
      '{{article}}\n{{earlierPost}}',
      ':2: unknown placeholder {{earlierPost}}. Did you mean {{earlier_post}}?',
    ],
    ['an invented name', '{{article}} {{mood}}', 'This prompt can use {{article}}, {{earlier_post}}.'],
    ['a line after a comment', '<!--\n{{x}}\n-->\n{{}}', 'write.md:4: unknown placeholder'],
    ['a missing brace', 'One\n{{article}', 'write.md:2: malformed placeholder "{{article". Did you mean {{article}}?'],
    ['single braces', 'One\n{article}', 'write.md:2: malformed placeholder "{article}"'],
    ['triple braces', '{{{article}}}', 'write.md:1: malformed placeholder'],
    ['an open comment', '{{article}}\n<!-- note', 'write.md:2: this comment never ends'],
    [
      'a placeholder only in a comment',
      '<!-- {{article}} -->\nWrite.\n',
      'write.md:2: the prompt ends without {{article}}',
    ],
    ['nothing', '', 'write.md:1: the prompt is empty'],
    ['only a comment', '<!-- note -->\n \n', 'the prompt is empty'],
  ])('is refused for %s', (_, text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  test('keeps examples of JSON, allows spaces in a placeholder, and drops comments', () => {
    const template = parse('<!-- {{any}} -->\nLike {"a": {"b": 1}} or {this}: {{ article }}<!-- why -->');
    expect(renderTemplate(template, { article: 'text' })).toBe('Like {"a": {"b": 1}} or {this}: text');
  });

  const pieces = [
    '{',
    '}',
    '{{',
    '}}',
    '<!--',
    '-->',
    '\n',
    ' ',
    'article',
    '{{article}}',
    '{{earlier_post}}',
    '$&',
    'é',
  ];
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(''));

  test('either parses with no markup left over, or is refused at one of its own lines', () => {
    const property = fc.property(soup, (text) => {
      let template = [];
      try {
        template = parse(text);
      } catch (error) {
        const line = Number(error.message.match(/^write\.md:(\d+): /)?.[1]);
        expect(error).toBeInstanceOf(InputError);
        expect(text.split('\n')[line - 1]).toBeDefined();
        return;
      }
      expect(template.map((part) => part.placeholder)).toContain('article');
      expect(template.filter((part) => /\{\{|<!--/.test(part))).toEqual([]);
    });
    fc.assert(property, { seed: 5, numRuns: 3000 });
  });

  test('puts any value in as it is, between any prose', () => {
    const prose = fc.string({ unit: 'grapheme' }).filter((text) => !/[{<]/.test(text));
    const property = fc.property(prose, prose, soup, (before, after, article) => {
      const rendered = renderTemplate(parse(`${before}{{article}}${after}`), { article, earlier_post: 'LEAK' });
      expect(rendered).toBe((before + article + after).trim());
    });
    fc.assert(property, { seed: 6, numRuns: 500 });
  });
});

import { describe, expect, test } from 'vitest';
import { writeCopy } from '../../src/editor/built-in/write.ts';
import { tagsOf } from '../../src/editor/editor.ts';
import { lengthWith } from '../../src/editor/post-limits.ts';
import { editorBench, FIRST_SENTENCE, assignment as strike } from '../support/editing.ts';
import { assignment } from './assignment.ts';

describe('the built-in editor', () => {
  const story = {
    title: 'Kenya asks NASA for help with floods',
    text: 'Kenya has asked NASA for satellite maps of the floods along its coast, officials said on Monday. Kenya expects more floods.',
  };
  const write = (limits) => writeCopy(assignment(story, limits), 'Wire').value;

  test.each([
    [{}, ['Kenya']],
    [{ maxTags: 0 }, []],
    [{ maxTags: 2 }, ['Kenya', 'NASA']],
    [{ maxTags: 3 }, ['Kenya', 'NASA', 'Floods']],
    [{ maxTags: 2, fixedTags: ['KENYA'] }, ['NASA', 'Floods']],
  ])('with %j gives the tags %j', (limits, tags) => {
    expect(tagsOf(write(limits))).toEqual(tags);
  });

  test('keeps within any room', () => {
    for (let room = 10; room < 160; room += 7) {
      const copy = write({ room, maxTags: 3 });
      expect(copy.summary).not.toBe('');
      expect(lengthWith(copy.summary, tagsOf(copy))).toBeLessThanOrEqual(room);
    }
  });
});

describe('a model', () => {
  const write = {
    summary: FIRST_SENTENCE,
    tag: 'Valmora',
    moreTags: ['ZorblaxCoin', '#valmora', 'Strike', 'Ports', 'Pay'],
  };

  test.each([
    [{}, ['Valmora'], ['summary', 'tag']],
    [{ maxTags: 0 }, [], ['summary']],
    [{ maxTags: 3 }, ['Valmora', 'Strike', 'Ports'], ['summary', 'tag', 'moreTags']],
    [{ maxTags: 2, fixedTags: ['Valmora'] }, ['Strike', 'Ports'], ['summary', 'tag', 'moreTags']],
    [{ maxTags: 3, room: FIRST_SENTENCE.length + 18 }, ['Valmora', 'Strike'], ['summary', 'tag', 'moreTags']],
  ])('with %j keeps the tags %j', async (limits, tags, fields) => {
    const { editor, gemini } = await editorBench({ answer: { write } });
    const { value, notes } = await editor.write(strike({}, limits));
    expect([value.summary, tagsOf(value), notes]).toEqual([FIRST_SENTENCE, tags, []]);
    expect(Object.keys(gemini.calls[0].schema.properties)).toEqual(fields);
  });

  test('is told of short room, and has a draft that overruns it sent back', async () => {
    const { editor, gemini } = await editorBench({ answer: { write } });
    const { value } = await editor.write(strike({}, { room: 65 }));
    expect(gemini.calls[0].prompt).toContain('under 40 characters');
    expect(gemini.calls[1].prompt).toContain('20 characters too long');
    expect(lengthWith(value.summary, tagsOf(value))).toBeLessThanOrEqual(65);
  });
});

import type { SettingKey } from '../../config/schema.ts';

export interface SettingField {
  key: SettingKey;
  label: string;
  hint: string;
  /** A list has an entry on each line. A choice maps each value to its name. */
  control: 'line' | 'number' | 'text' | 'list' | Record<string, string>;
  example?: string;
}

/** The settings that the desk edits. No secret is among them, nor anything that says where a request or a file goes. */
export const FIELD_GROUPS = {
  beat: [
    {
      key: 'beat',
      label: 'What the account is about',
      hint: 'One sentence. Leave it empty for general news.',
      control: 'text',
      example: 'Climate science, energy and climate policy',
    },
    {
      key: 'keywords',
      label: 'Keywords',
      hint: 'Words and phrases that mark the beat, one a line. Optional.',
      control: 'list',
    },
    {
      key: 'exclude',
      label: 'Subjects never to post',
      hint: 'Words and phrases, one a line. A word’s other forms count too.',
      control: 'list',
    },
    {
      key: 'blockedDomains',
      label: 'Blocked domains',
      hint: 'Sites never to link, one a line. Their subdomains count too.',
      control: 'list',
    },
    {
      key: 'language',
      label: 'Language',
      hint: 'Of the posts, as a code such as en or pt-BR. Only a model can translate.',
      control: 'line',
    },
  ],
  pace: [
    {
      key: 'selectivity',
      label: 'Selectivity',
      hint: 'How important news must be to be posted.',
      control: { high: 'High: only the biggest news', normal: 'Normal', low: 'Low: smaller news too', off: 'Off' },
    },
    {
      key: 'schedule',
      label: 'Schedule',
      hint: 'When cycles run, in cron’s form: */30 * * * * is every half hour.',
      control: 'line',
    },
    { key: 'minGapMinutes', label: 'Minutes between posts', hint: 'At least. 0 for no gap.', control: 'number' },
    { key: 'dailyCap', label: 'Posts a day', hint: 'At most. 0 for no cap.', control: 'number' },
    {
      key: 'quietHours',
      label: 'Quiet hours',
      hint: 'No cycle posts in this span. Leave it empty for none.',
      control: 'line',
      example: '23:00-07:00',
    },
    { key: 'timeZone', label: 'Time zone', hint: 'Such as Europe/Berlin.', control: 'line' },
  ],
  approval: [
    {
      key: 'approval',
      label: 'Before a post goes out',
      hint: 'Drafts that are waiting stay so when this is turned off.',
      control: { false: 'Post it at once', true: 'Wait for my approval' },
    },
    {
      key: 'approvalHours',
      label: 'Hours that a draft waits',
      hint: 'Then it expires, and its news can be drafted again.',
      control: 'number',
    },
  ],
  form: [
    {
      key: 'postTemplate',
      label: 'Template',
      hint: 'Your own words around {{summary}}, {{headline}}, {{outlet}} and {{tags}}.',
      control: 'text',
      example: '{{summary}} {{tags}}',
    },
    { key: 'tags', label: 'Hashtags on every post', hint: 'One a line. Optional.', control: 'list' },
    {
      key: 'ownTags',
      label: 'Hashtags that the editor adds',
      hint: 'It picks them for each story.',
      control: { 0: 'None', 1: 'One', 2: 'Up to two', 3: 'Up to three' },
    },
  ],
} satisfies Record<string, SettingField[]>;

export const SETTING_FIELDS: SettingField[] = Object.values(FIELD_GROUPS).flat();

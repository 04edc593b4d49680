import { languageNamed, timeZoneNamed } from '../../config/names.ts';
import { DEFAULT_TEMPLATE } from '../../config/post-form.ts';
import type { SettingKey } from '../../config/schema.ts';

export interface SettingField {
  key: SettingKey;
  label: string;
  /** What a message calls it, if the label makes no sense by itself. */
  name?: string;
  hint: string;
  /** A list has an entry on each line. A choice maps each value to its name. */
  control: 'line' | 'number' | 'text' | 'list' | Record<string, string>;
  /** What holds while the field is empty. */
  placeholder?: string;
  /** Turns what a person would type into what the setting holds. */
  read?(typed: string): string | undefined;
}

/** The settings that the desk edits. No secret is among them, nor anything that says where a request or a file goes. */
export const FIELD_GROUPS = {
  beat: [
    {
      key: 'beat',
      label: 'What the account is about',
      hint: 'One sentence, such as “Climate science and policy”. Leave it empty for general news.',
      control: 'text',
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
      hint: 'Of the posts, such as German or pt-BR. Only a model can translate.',
      read: languageNamed,
      control: 'line',
    },
  ],
  pace: [
    {
      key: 'selectivity',
      label: 'Selectivity',
      hint: 'How important news must be to be posted. High gives the fewest posts.',
      control: { high: 'High', normal: 'Normal', low: 'Low', off: 'Off' },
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
      hint: 'A span with no posts, such as 23:00-07:00. Optional.',
      control: 'line',
    },
    {
      key: 'timeZone',
      label: 'Time zone',
      hint: 'Such as Europe/Berlin or New York.',
      control: 'line',
      read: timeZoneNamed,
    },
  ],
  approval: [
    {
      key: 'approval',
      label: 'A new post',
      name: 'Approval',
      hint: 'Drafts that already wait are not affected.',
      control: { false: 'Goes out at once', true: 'Awaits approval' },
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
      placeholder: DEFAULT_TEMPLATE,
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

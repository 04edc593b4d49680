import { expect, test } from 'vitest';
import { plainText } from '../../src/text/plain.ts';

test.each([
  ['blocks apart and inline tags joined', '<p>One</p><p>t<b>w</b>o<br/>three</p>', 'One two three'],
  ['entities, escaped twice too', 'It&#8217;s R&amp;amp;D&nbsp;day', 'It’s R&D day'],
  ['a comparison', 'a < b and c > d', 'a < b and c > d'],
  ['escaped markup as text', 'the &lt;b&gt; element', 'the <b> element'],
  ['no script, style or comment', '<script>if (a<b) x()</script><style>p{}</style><!-- c -->Text', 'Text'],
  ['nothing of an attribute that holds >', '<img alt="a > b" src="x">Text', 'Text'],
  ['a query string', '?a=1&copy=2', '?a=1&copy=2'],
  ['no controls or overrides', 'a\u0000b&#x202E;c\u001b\n\td', 'abc d'],
  ['joined emoji', '👩‍🔬', '👩‍🔬'],
])('gives %s', (_name, html, text) => expect(plainText(html)).toBe(text));

// Unfiltered jsdom and Readability: a line of JSON for each saved page. A page on which they throw has no text.
import { readFileSync } from 'node:fs';
import { Readability } from '@mozilla/readability';
import { JSDOM, VirtualConsole } from 'jsdom';

for (const source of process.argv.slice(2)) {
  try {
    const { window } = new JSDOM(readFileSync(source, 'utf8'), { virtualConsole: new VirtualConsole() });
    console.log(JSON.stringify({ source, text: new Readability(window.document).parse()?.textContent ?? '' }));
    window.close();
  } catch (error) {
    console.log(JSON.stringify({ source, text: '', error: error.message }));
  }
}

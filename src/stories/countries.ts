import { shippedList } from '../text/file.ts';

let countries: Map<string, string> | undefined;

/** One spelling for a country and its people: `iran` for Iran, Iranian and Iranians. Undefined for other words. */
export function countryOf(word: string): string | undefined {
  countries ??= new Map(
    shippedList('countries.txt')
      .flatMap((line) => line.split(','))
      .flatMap((entry) => {
        const forms = entry.trim().split(' ');
        return forms.map((form): [string, string] => [form, forms[0]?.toLowerCase() ?? '']);
      }),
  );
  return countries.get(word) ?? (word.endsWith('s') ? countries.get(word.slice(0, -1)) : undefined);
}

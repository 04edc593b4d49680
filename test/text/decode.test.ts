import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText } from '../../src/text/decode.ts';

const CZECH = 'Příští týden se v Ostravě otevře nový most přes řeku, řekl včera starosta města.';
const RUSSIAN = 'Городской совет утвердил строительство нового моста через реку в следующем году.';
const JAPANESE = '市議会は、来年から川に新しい橋を建設することを決めました。工事は三年かかる見込みです。';
const FRENCH = 'Le café a rouvert à Noël – “très tôt”, pour 5 €.';

const xml = (label, text) => `<?xml version="1.0" encoding="${label}"?><title>${text}</title>`;

describe('decodeText', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])('follows a %s mark over every label', (encoding) => {
    const text = xml('koi8-r', CZECH);
    const bytes = iconv.encode(text, encoding, { addBOM: true });
    expect(decodeText(bytes, { contentType: 'text/xml; charset=big5', markup: 'xml' })).toBe(text);
  });

  test.each(['utf-16le', 'utf-16be'])('recognises %s without a mark', (encoding) => {
    expect(decodeText(iconv.encode(RUSSIAN.concat(FRENCH), encoding))).toBe(RUSSIAN + FRENCH);
  });

  test.each([
    ['the header before the prolog', CZECH, 'windows-1250', 'windows-1250', 'windows-1257'],
    ['the prolog without a header', CZECH, 'iso-8859-2', undefined, 'ISO-8859-2'],
    ['the prolog when the header wrongly says UTF-8', CZECH, 'windows-1250', 'utf-8', 'windows-1250'],
    ["the prolog over a server's default Latin-1", CZECH, 'windows-1250', 'iso-8859-1', 'windows-1250'],
    ['the header when the prolog wrongly says UTF-8', RUSSIAN, 'koi8-r', 'koi8-r', 'utf-8'],
    ['the prolog when the header is plainly wrong', JAPANESE, 'shift_jis', 'koi8-r', 'shift_jis'],
    ['UTF-8 whatever the labels say', CZECH, 'utf-8', 'iso-8859-1', 'utf-16'],
    ['detection when both labels are wrong', RUSSIAN, 'windows-1251', 'utf-8', 'iso-8859-1'],
    ['detection when the label is unknown', JAPANESE, 'euc-jp', undefined, 'base64'],
    ['windows-1252 for Latin-1, as browsers do', FRENCH, 'windows-1252', 'iso-8859-1', 'iso-8859-1'],
  ])('takes %s', (_name, words, actual, header, prolog) => {
    const text = xml(prolog, words);
    const contentType = header && `text/xml; charset="${header}"`;
    expect(decodeText(iconv.encode(text, actual), { contentType, markup: 'xml' })).toBe(text);
  });

  test.each(['<meta charset=windows-1250>', '<META http-equiv="Content-Type" content="text/html; charset=cp1250">'])(
    'reads %s, and not one in a comment',
    (meta) => {
      const page = `<!-- <meta charset="windows-1257"> -->${meta}<p>řeka</p>`;
      expect(decodeText(iconv.encode(page, 'windows-1250'), { markup: 'html' })).toBe(page);
    },
  );

  test.each(['TAG=Économie', 'topic: Größe', '£5', 'it’s', 'São João, ação', 'Blåbær på øya', FRENCH.repeat(9)])(
    'reads the unlabelled Western text %s',
    (text) => expect(decodeText(iconv.encode(text, 'windows-1252'))).toBe(text),
  );

  test('keeps UTF-8 that has one stray Western byte', () => {
    const bytes = Buffer.concat([Buffer.from(`${CZECH} it`), Buffer.from([0x92]), Buffer.from('s')]);
    expect(decodeText(bytes)).toBe(`${CZECH} it’s`);
  });

  test('reads ISO-2022-JP', () => expect(decodeText(Buffer.from('\x1b$BF|K\\\x1b(B'))).toBe('日本'));
});

import { expect, test } from 'vitest';
import { loadFilters } from '../../src/collect/filters.ts';
import { drawSmallPrint } from '../../src/text/paid-label.ts';

const filters = await loadFilters({
  blockedDomains: [],
  paywalledDomains: [],
  promotionalPatterns: [],
  replaceLists: [],
});

test.each([
  ['Orbix laptop sale at Stayfinder from $700, earbuds, more', 'promotional'],
  ['The best kettles for a small kitchen, from £40', 'promotional'],
  ['Quay sale price falls from $700 million', undefined],
  ['Pay deal lifts wages from £12, union says', undefined],
  ['Best Foods shares slide from $40 to $31', undefined],
])('a price in "%s" makes it %s', (title, kind) => {
  expect(filters.itemRejection({ url: 'https://courier.example/a', outlet: 'courier.example', title })?.kind).toBe(
    kind,
  );
});

const kindOf = (title) =>
  filters.itemRejection({ url: 'https://courier.example/a', outlet: 'courier.example', title })?.kind;

test.each([
  '🎁 Lahja lukijoille',
  'Orbix Buds 49,99 € (-40 %)',
  '5 x 2 Freikarten für das Hafenfest',
  'Win a weekend for two in Port Ellery',
  'This kettle is 30 percent off',
  'The Best Rucksacks for Wet Weather',
  'Gewinnspiel: Ein Wochenende in Lindenau',
  'Gewinnen Sie zwei Karten für die Oper',
  'Wir verlosen drei Fahrräder',
  'Tickets für das Hafenfest zu gewinnen',
  'Mitmachen und ein E-Bike gewinnen',
  'Die besten Kopfhörer-Deals der Woche',
  '[Anzeige] Schöner wohnen in Lindenau',
  'Tageshoroskop: Das sagen die Sterne',
  'Lottozahlen vom Samstag',
  'Gagnez vos places pour le festival de Belrive',
  'Bon plan : le casque Orbix à moitié prix',
  'Horoscope du lundi 4 mai',
  'Sorteamos diez entradas para el teatro',
  'Horóscopo de hoy, lunes 4 de mayo',
  'Comprobar Bonoloto del lunes',
  'Partecipa al gioco: le migliori offerte di maggio',
  "L'oroscopo di oggi",
  'Participe e concorra a uma viagem',
  'Maak kans op een weekend weg',
  'Wygraj bilety na koncert',
])('"%s" is promotional', (title) => expect(kindOf(title)).toBe('promotional'));

test.each([
  'Nurse wins £4m lottery jackpot',
  'Win for tenants as court voids rent rise',
  'Win a seat and the party will follow, says Farrant',
  'The best defences for coastal towns are marshes, study says',
  'Norvik shares -12% after $1.95bn loss',
  'Stayfinder raises its price from $9.99 to $11.99',
  'Rentnerin gewinnt 12 Millionen im Lotto',
  'Eurojackpot geht nach Lindenau',
  'Gewinnspiel-Betrug: Polizei warnt vor Anrufen',
  'Gewinnspiel: Rentner verliert 9000 Euro an Betrüger',
  'Vößler will die Wahl gewinnen',
  'Lindenau hat nichts zu gewinnen',
  'Anzeige gegen Bürgermeisterin erstattet',
  'Anzeige: Stadtrat soll Geld veruntreut haben',
  'Ticket kostet jetzt 58 statt 49 Euro',
  'Literaturpreis geht an Katrin Vößler',
  'Un retraité remporte 17 millions au Loto',
  'Jeu-concours : une arnaque vise les retraités',
  'El Gordo de la lotería cae en Valdemar',
  'Gana un escritor de Valdemar el premio nacional',
  'Sorteo de la Copa: el Valdemar jugará en casa',
  'Vince due milioni al Superenalotto e li dona',
])('"%s" is news', (title) => expect(kindOf(title)).toBeUndefined());

test.each([
  ['Ein Abend in der Oper. Teilnahmeschluss ist der 4. Mai. Der Rechtsweg ist ausgeschlossen.', true],
  ['Tentez votre chance ! Jeu gratuit sans obligation d’achat.', true],
  ['Ein Gericht hat die Teilnahmebedingungen eines Gewinnspiels gekippt.', false],
])('"%s" has the small print of a draw: %s', (text, isDraw) => {
  expect(drawSmallPrint(text) !== undefined).toBe(isDraw);
});

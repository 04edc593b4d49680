export const QUAKE = {
  title: 'Magnitude 6.4 earthquake strikes Tarvos, killing 12',
  lead: 'A magnitude 6.4 earthquake struck the coastal province of Tarvos on Monday, killing 12 people and flattening homes.',
};
export const QUAKE_RETOLD = {
  title: 'Rescuers dig through rubble on the Tarvos coast',
  lead: 'Crews searched collapsed homes for survivors after a powerful earthquake shook the province before dawn.',
};
export const QUAKE_ELSEWHERE = {
  title: 'Magnitude 5.1 earthquake strikes Quillon, killing 3',
  lead: 'A magnitude 5.1 earthquake struck the coastal province of Quillon on Monday, killing 3 people and flattening homes.',
};
export const RESULTS = {
  title: 'Norvane profit rises as sales grow',
  lead: 'Norvane reported a higher quarterly profit on Wednesday, beating the forecasts of analysts as its sales grew.',
};
export const TRIAL = {
  title: 'Former mayor Anton Revik on trial for bribery',
  lead: 'Prosecutors say that Anton Revik, the former mayor of Kessing, took money from builders for harbour contracts.',
};
export const OTTERS = {
  title: 'Otters return to the Sarn',
  lead: 'Officials said on Monday that people in the city had seen otters breeding for the first time in years.',
};

/** Texts of made-up words, each with a vocabulary of its own. */
export function unrelatedTexts(count: number) {
  const word = (seed: number) =>
    [...seed.toString(10).padStart(5, '0')].map((digit) => 'bcdfghjkpq'[Number(digit)]).join('');
  const words = (from: number, length: number) => Array.from({ length }, (_, at) => word(from + at)).join(' ');
  return Array.from({ length: count }, (_, at) => ({ title: words(at * 12, 4), lead: words(at * 12 + 2, 10) }));
}

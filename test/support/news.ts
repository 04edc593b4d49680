// Fictional stories, each unlike the others. A story's `again` is another outlet's differently worded report of it.

export const TREATY = {
  slug: 'orrin-treaty',
  title: 'Valdora and Kestria sign treaty to share the Orrin river',
  paragraphs: [
    'Valdora and Kestria signed a treaty on Tuesday to share the Orrin river, ending a 30-year dispute over two dams that supply water to 12 million people.',
    'The agreement fixes a minimum flow at the border and creates a joint commission to manage the reservoirs in dry years.',
    'Both parliaments must ratify the text within six months, and farmers on either bank have welcomed it.',
  ],
  again: {
    slug: 'water-deal',
    title: 'Thirty-year Orrin water dispute ends as Kestria strikes deal with Valdora',
    paragraphs: [
      'A long quarrel over the Orrin river is over after the leaders of Kestria and Valdora put their names to a treaty that secures water for 12 million people.',
      'A joint commission will run the two dams during droughts, with an independent engineer holding the deciding vote.',
      'The talks began after a drought cut the rice harvest in Kestria by a third.',
    ],
  },
};

export const VACCINE = {
  slug: 'marsh-fever-vaccine',
  title: 'Marsh fever vaccine cuts infections by 78% in trial',
  paragraphs: [
    'A single-dose vaccine against marsh fever cut infections by 78% in a trial of 9,000 children, researchers at the Aldmere Institute reported.',
    'It can be stored without refrigeration for three months, which would make it easier to deliver to remote clinics.',
    'Regulators are expected to begin their review early next year, and a factory is already being fitted out.',
  ],
};

export const FINE = {
  slug: 'nimbex-fine',
  title: 'Regulator fines Nimbex £310 million for selling location data',
  paragraphs: [
    'The privacy regulator of Lorvania has fined the café-finder app Nimbex £310 million for selling the location data of 22 million users without consent.',
    'Investigators found that the app kept collecting positions after its users had turned tracking off.',
    'Nimbex said that it had stopped the practice and would appeal against the size of the penalty.',
  ],
};

export const STRIKE = {
  slug: 'ferry-strike',
  title: 'Port Selwyn ferry strike ends as crews accept pay rise',
  paragraphs: [
    'Ferry crews in Port Selwyn voted to end their nine-day strike after the operator agreed to a 6% pay rise and limits on night shifts.',
    'The stoppage had left about 40,000 islanders relying on cargo boats for food and medicine.',
    'Sailings to the outer islands resume on Thursday, and fares will stay as they are until the summer.',
  ],
};

/** `toll` is a later development of it. */
export const QUAKE = {
  slug: 'brask-quake',
  title: 'Strong earthquake hits Brask, killing 12',
  paragraphs: [
    'A magnitude 6.9 earthquake struck the mountain city of Brask on Monday, killing 12 people and bringing down dozens of buildings.',
    'Power and water were cut across the old town, and the airport has closed its only runway.',
    'The governor asked residents to stay outdoors because strong aftershocks are likely.',
  ],
  again: {
    slug: 'buildings-fall',
    title: 'Buildings collapse in Brask as quake leaves 12 dead',
    paragraphs: [
      'Twelve people died when a powerful earthquake shook Brask on Monday, and rescuers are searching collapsed buildings in the city.',
      'Residents described running into the street as the walls of their homes cracked around them.',
      'Neighbouring provinces are sending doctors, tents and generators by road.',
    ],
  },
  toll: {
    slug: 'toll-340',
    title: 'Brask earthquake death toll rises to 340',
    paragraphs: [
      'The earthquake that struck the mountain city of Brask has killed at least 340 people, the government said, as rescuers reached outlying villages.',
      'Hospitals are treating the injured in car parks, and blood supplies are running low.',
      'A state of emergency has been declared for the whole province.',
    ],
  },
};

const SYLLABLES = 'ba de fi go ku la me ni po ru sa te vi zo dra kel mor tin'.split(' ');

/** The nth of an endless run of stories that share no names and few words, for tests that need many. */
export function inventedStory(n) {
  let state = n + 1;
  function word() {
    return Array.from({ length: 4 }, () => {
      state = (state * 48271) % 2147483647;
      return SYLLABLES[(state >> 4) % SYLLABLES.length];
    }).join('');
  }
  const name = () => word().replace(/^./, (first) => first.toUpperCase());
  const [who, where, what, kind] = [name(), name(), word(), word()];
  return {
    slug: `story-${n}`,
    title: `${who} opens ${kind} ${what} in ${where}`,
    paragraphs: [
      `${who} has opened a ${kind} ${what} in ${where}, with a ${word()} for the ${word()} and a ${word()} for the ${word()} of ${name()}.`,
      `The ${what} is to be ${word()} by ${name()}, and the ${word()} of ${where} will have a ${word()} ${word()} in it.`,
      `${who} said that the ${word()} had been ${word()}, and that a ${word()} ${word()} would be ${word()} as well.`,
    ],
  };
}

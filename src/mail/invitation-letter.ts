import type { Language } from '../events/fields.js';
import { linkNote } from './account-letters.js';
import type { Brand, Letter, Wording } from './letter.js';

interface Words {
  subject(store: string): string;
  body(store: string, role: string): string;
  newAccount: string;
  knownAccount: string;
  button: string;
}

const WORDS: Wording<Words> = {
  en: {
    subject: (store) => `Join the team of ${store}`,
    body: (store, role) => `You are invited to join the team of ${store}, with the role “${role}”.`,
    newAccount: 'You will choose a password when you accept.',
    knownAccount: 'You already have an account. Accept with its password, which stays as it is.',
    button: 'Accept the invitation',
  },
  fr: {
    subject: (store) => `Rejoignez l’équipe de ${store}`,
    body: (store, role) => `L’équipe de ${store} vous invite à la rejoindre, avec le rôle « ${role} ».`,
    newAccount: 'Vous choisirez un mot de passe en acceptant.',
    knownAccount: 'Vous avez déjà un compte. Acceptez avec son mot de passe, qui reste inchangé.',
    button: 'Accepter l’invitation',
  },
  de: {
    subject: (store) => `Einladung ins Team von ${store}`,
    body: (store, role) => `Sie sind eingeladen, dem Team von ${store} mit der Rolle „${role}“ beizutreten.`,
    newAccount: 'Beim Annehmen wählen Sie ein Passwort.',
    knownAccount: 'Sie haben bereits ein Konto. Nehmen Sie mit dessen Passwort an; es bleibt unverändert.',
    button: 'Einladung annehmen',
  },
  lb: {
    subject: (store) => `Invitatioun an d'Ekipp vu ${store}`,
    body: (store, role) => `Dir sidd invitéiert, mat der Roll „${role}“ an d'Ekipp vu ${store} ze kommen.`,
    newAccount: 'Wann Dir unhuelt, wielt Dir e Passwuert.',
    knownAccount: 'Dir hutt schonn e Kont. Huelt mat sengem Passwuert un; et bleift onverännert.',
    button: 'Invitatioun unhuelen',
  },
};

interface Details {
  language: Language;
  brand: Brand;
  roleName: string;
  hasPassword: boolean;
  link: { url: string; expiresAt: string };
}

export function invitationLetter({ language, brand, roleName, hasPassword, link }: Details): Letter {
  const words = WORDS[language];
  return {
    language,
    brand,
    subject: words.subject(brand.name),
    paragraphs: [words.body(brand.name, roleName), hasPassword ? words.knownAccount : words.newAccount],
    action: { label: words.button, url: link.url },
    notes: [linkNote(language, link.expiresAt)],
  };
}

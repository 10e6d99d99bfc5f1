import type { Order } from '../events/commerce/order.js';
import type { Language } from '../events/fields.js';
import { formatMoney } from '../text/money.js';
import type { Brand, Letter, Wording } from './letter.js';

const ORDER: Wording<{
  subject(number: string): string;
  thanks: string;
  total: string;
  shipTo: string;
  button: string;
}> = {
  en: {
    subject: (number) => `Your order ${number}`,
    thanks: 'Thank you. We have received your order.',
    total: 'Total',
    shipTo: 'Shipping address',
    button: 'See your orders',
  },
  fr: {
    subject: (number) => `Votre commande ${number}`,
    thanks: 'Merci. Nous avons bien reçu votre commande.',
    total: 'Total',
    shipTo: 'Adresse de livraison',
    button: 'Voir vos commandes',
  },
  de: {
    subject: (number) => `Ihre Bestellung ${number}`,
    thanks: 'Vielen Dank. Wir haben Ihre Bestellung erhalten.',
    total: 'Summe',
    shipTo: 'Lieferadresse',
    button: 'Bestellungen ansehen',
  },
  lb: {
    subject: (number) => `Är Bestellung ${number}`,
    thanks: 'Villmools Merci. Mir hunn Är Bestellung kritt.',
    total: 'Total',
    shipTo: 'Liwweradress',
    button: 'Bestellunge kucken',
  },
};

const CAMPAIGN: Wording<{ why: string; unsubscribe: string }> = {
  en: { why: 'You get this mail because you agreed to hear from us.', unsubscribe: 'Unsubscribe' },
  fr: { why: 'Vous recevez ce message parce que vous avez accepté nos nouvelles.', unsubscribe: 'Se désabonner' },
  de: { why: 'Sie erhalten diese E-Mail, weil Sie unseren Neuigkeiten zugestimmt haben.', unsubscribe: 'Abbestellen' },
  lb: { why: 'Dir kritt dës E-Mail, well Dir eisen Neiegkeeten zougestëmmt hutt.', unsubscribe: 'Ofmellen' },
};

interface Sender {
  language: Language;
  brand: Brand;
}

const joined = (parts: (string | null)[], separator: string): string => parts.filter(Boolean).join(separator);

export function orderLetter(order: Order, { language, brand }: Sender, ordersUrl: string): Letter {
  const words = ORDER[language];
  const money = (cents: number): string => formatMoney(cents, order.currency, language);
  const lines = order.items.map(({ quantity, name, options, total_cents }): [string, string] => [
    `${quantity} × ${joined([name, ...Object.values(options)], ', ')}`,
    money(total_cents),
  ]);
  const to = order.shipping_address;
  const address = to && [
    to.name,
    to.company,
    to.line1,
    to.line2,
    joined([to.postal_code, to.city], ' '),
    to.state,
    to.country,
  ];
  return {
    language,
    brand,
    subject: words.subject(order.order_number),
    paragraphs: [words.thanks],
    rows: [...lines, [words.total, money(order.total_cents)]],
    action: { label: words.button, url: ordersUrl },
    notes: address ? [`${words.shipTo}: ${joined(address, ', ')}`] : [],
  };
}

export function campaignLetter(
  { subject, body }: { subject: string; body: string },
  { language, brand }: Sender,
  unsubscribe: { page: string; oneClick: string },
): Letter {
  const words = CAMPAIGN[language];
  return {
    language,
    brand,
    subject,
    paragraphs: body.split(/(?:\r?\n){2,}/),
    notes: [words.why],
    footerLink: { label: words.unsubscribe, url: unsubscribe.page },
    headers: { 'List-Unsubscribe': `<${unsubscribe.oneClick}>`, 'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click' },
  };
}

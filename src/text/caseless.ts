/** The form in which emails, usernames, codes and domains are compared. */
export function caseless(text: string): string {
  return text.normalize('NFKC').trim().toLowerCase().normalize('NFC');
}

const decimalsByCurrency = new Map<string, number>();

/** How many digits a currency has after the point: 2 for EUR, 0 for JPY, 3 for KWD. */
export function decimalsOf(currency: string): number {
  const decimals =
    decimalsByCurrency.get(currency) ??
    new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ??
    2;
  decimalsByCurrency.set(currency, decimals);
  return decimals;
}

/** 1250 in EUR is `12.50`. For amounts that are not negative. */
export function inMajorUnits(minorUnits: number, currency: string): string {
  const decimals = decimalsOf(currency);
  const digits = String(BigInt(minorUnits)).padStart(decimals + 1, '0');
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** As a reader of `language` writes it: `€12.50`, `12,50 €`. */
export function formatMoney(minorUnits: number, currency: string, language: string): string {
  return new Intl.NumberFormat(language, { style: 'currency', currency }).format(
    minorUnits / 10 ** decimalsOf(currency),
  );
}

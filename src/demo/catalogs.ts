import type { PresetName } from '../events/tenancy/theme-presets.js';

type Goods = [sku: string, name: string, price_cents: number, stock: number, description: string];

export interface Catalog {
  code: string;
  name: string;
  currency: string;
  preset: PresetName;
  categories: Record<string, Goods[]>;
  /** By SKU: the option, and what each of its values costs on top. */
  variants: Record<string, [option: string, surcharges: Record<string, number>]>;
}

export const garden: Catalog = {
  code: 'garden',
  name: 'Fern & Trowel',
  currency: 'EUR',
  preset: 'nature',
  categories: {
    Tools: [
      ['TROWEL', 'Ash-handled trowel', 1850, 42, 'A stainless blade with depth marks, on a handle of oiled ash.'],
      ['SHEARS', 'Bypass pruning shears', 3400, 18, 'Cuts green stems up to 20 mm. The blade and spring come off.'],
      ['CAN', 'Galvanised watering can', 2900, 14, 'A long spout for the back of the border, and a brass rose.'],
      ['GLOVES', 'Canvas gardening gloves', 1200, 25, 'Washable, with leather palms and a cuff that keeps soil out.'],
    ],
    Pots: [
      ['POT', 'Terracotta pot', 650, 60, 'Unglazed and frost-proof, with a drainage hole and a saucer.'],
      ['BOX', 'Larch window box', 4200, 3, 'Sixty centimetres of untreated larch that weathers to silver.'],
    ],
    Seeds: [
      ['MEADOW', 'Wildflower meadow mix', 495, 120, 'Twenty-two native species. Enough for five square metres.'],
      ['HERBS', 'Kitchen herb collection', 890, 75, 'Basil, chives, dill, parsley and thyme, with labels.'],
      ['TOMATO', 'Heirloom tomato seeds', 375, 0, 'A ribbed, dark red beefsteak that ripens outdoors.'],
    ],
    Plants: [
      ['FERN', 'Boston fern', 1600, 20, 'Likes a bright bathroom and never quite drying out.'],
      ['OLIVE', 'Dwarf olive tree', 5900, 8, 'Four years old and about 80 cm tall. Hardy to −7 °C.'],
      ['LAVENDER', 'English lavender', 750, 48, 'Compact and deep violet, for edging a sunny path.'],
    ],
  },
  variants: {
    GLOVES: ['Size', { S: 0, M: 0, L: 0 }],
    POT: ['Diameter', { '14 cm': 0, '20 cm': 400, '28 cm': 1100 }],
  },
};

export const coffee: Catalog = {
  code: 'coffee',
  name: 'Ember Roastery',
  currency: 'GBP',
  preset: 'vibrant',
  categories: {
    Coffee: [
      ['HOUSE', 'House espresso', 950, 80, 'Cocoa, hazelnut and brown sugar. Holds its own in milk.'],
      ['GUJI', 'Ethiopia Guji', 1250, 36, 'A light roast with jasmine, peach and black tea.'],
      ['HUILA', 'Colombia Huila', 1100, 44, 'Red apple and caramel, for an everyday filter.'],
      ['DECAF', 'Evening decaf', 1000, 27, 'Decaffeinated with sugar cane. Toffee and dried fig.'],
    ],
    Brewing: [
      ['DRIPPER', 'Ceramic dripper', 2200, 16, 'Brews one or two cups, and keeps its heat while it does.'],
      ['GRINDER', 'Hand grinder', 6800, 7, 'Steel burrs with forty steps, from espresso to cold brew.'],
      ['FILTERS', 'Paper filters', 450, 150, 'A hundred unbleached cones.'],
    ],
    Tableware: [['MUG', 'Stoneware mug', 1400, 30, 'Holds 300 ml, and is safe in the dishwasher.']],
  },
  variants: {
    HOUSE: ['Bag', { '250 g': 0, '1 kg': 2250 }],
    MUG: ['Glaze', { Ember: 0, Oat: 0, Slate: 0 }],
  },
};

export const market: Catalog = {
  code: 'winter-market',
  name: 'Winter Market',
  currency: 'EUR',
  preset: 'classic',
  categories: {
    Decorations: [
      ['WREATH', 'Fir wreath', 3200, 15, 'Tied by hand, with cones and dried orange.'],
      ['CANDLES', 'Beeswax candles', 1100, 40, 'A pair of dipped tapers that burn for eight hours.'],
      ['STAR', 'Paper star lantern', 1500, 22, 'Folds flat for next year.'],
    ],
    Pantry: [['SPICE', 'Mulling spices', 550, 64, 'Cinnamon, clove and star anise for three bottles.']],
  },
  variants: {},
};

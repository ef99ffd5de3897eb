// Small records that are cheap to make. Each follows from its id, so any thread can make any of them.

import { mix } from './random.js';

const SEED = 0x5eed;
const CITIES =
  `Amsterdam,Athens,Auckland,Bangkok,Berlin,Bogotá,Boston,Buenos Aires,Cairo,Cape Town,Chicago,Delhi
Dublin,Helsinki,İzmir,Jakarta,Kraków,Lagos,Lima,Lisbon,London,Madrid,Malmö,Montréal
Nairobi,Oslo,Paris,Reykjavík,Rome,São Paulo,Seoul,Sydney,Toronto,Zürich,Київ,東京`.split(/[,\n]/);

/** Amounts run from 0.00 to 9,999.99, so a large sort has many ties. */
export function sale(id) {
  const bits = mix(id + SEED);
  const moreBits = mix(bits);
  return {
    id,
    city: CITIES[(moreBits >>> 2) % CITIES.length],
    amount: ((bits >>> 2) % 1_000_000) / 100,
    ok: (moreBits & 3) !== 0,
  };
}

export function* sales({ start, end }) {
  for (let id = start; id < end; id++) yield sale(id);
}

const collator = new Intl.Collator('de');

/** An order for `compare`: by city as a German reader expects, and then by amount. */
export const byCityAndAmount = (a, b) => collator.compare(a.city, b.city) || a.amount - b.amount;

export function* ids(rows) {
  for (let id = 0; id < rows; id++) yield id;
}

/** Cuts the ids below `rows` into `count` ranges for {@link sales}. All but the last are of one length. */
export function shards(rows, count) {
  const length = Math.ceil(rows / count);
  const edge = (index) => Math.min(index * length, rows);
  return Array.from({ length: count }, (_, index) => ({ start: edge(index), end: edge(index + 1) }));
}

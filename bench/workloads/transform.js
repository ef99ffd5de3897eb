// The functions that every JavaScript contender shares. `amount` is a number.

export const isCredit = ({ amount }) => amount > 0;

export const summarise = ({ id, city, amount, note }) => ({
  id,
  city: city.toUpperCase(),
  cents: Math.round(amount * 100),
  words: note.split(' ').length,
});

/** Hands its row on whole, so every field has to become a value. */
export const weigh = (row) => ({ id: row.id, size: JSON.stringify(row).length });

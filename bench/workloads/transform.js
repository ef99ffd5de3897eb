// The functions of the transform, which every JavaScript contender shares. `amount` is a number.

export const isCredit = ({ amount }) => amount > 0;

export const summarise = ({ id, city, amount, note }) => ({
  id,
  city: city.toUpperCase(),
  cents: Math.round(amount * 100),
  words: note.split(' ').length,
});

module.exports = Object.assign((number) => number + 1, { twice: (number) => number * 2 });

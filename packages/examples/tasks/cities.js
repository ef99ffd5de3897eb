import { readFile } from 'node:fs/promises';

/** The setup. Each thread parses the file once, and all its jobs get the result as `job.state`. */
export async function open({ path }) {
  return { cities: JSON.parse(await readFile(path, 'utf8')), lookUps: 0 };
}

/** The teardown, which is also where a database would be closed. */
export function close({ lookUps }) {
  console.log(`A thread ends after ${lookUps} look-ups.`);
}

export function nearest([latitude, longitude], { state }) {
  state.lookUps++;
  // Degrees of longitude get shorter towards the poles.
  const scale = Math.cos((latitude * Math.PI) / 180);
  const distance = ({ lat, lng }) => Math.hypot(lat - latitude, (lng - longitude) * scale);
  return state.cities.reduce((best, city) => (distance(city) < distance(best) ? city : best)).name;
}

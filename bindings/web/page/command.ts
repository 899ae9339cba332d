// The command that does what the page does.

import type { Convert } from "curveport";

/** A word for a POSIX shell. */
function quoted(word: string): string {
  return /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function command(input: string, output: string, options: Convert): string {
  const flags = Object.entries(options).flatMap(([name, value]: [string, unknown]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (value === true) return [flag];
    const given = [value].flat().map(String);
    return given.flatMap((one) => (one.startsWith("-") ? [`${flag}=${one}`] : [flag, one]));
  });
  const path = (name: string): string => (name.startsWith("-") ? `./${name}` : name);
  return ["curveport", "convert", path(input), "-o", path(output), ...flags].map(quoted).join(" ");
}

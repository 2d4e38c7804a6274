// Numbers in words.

export const count = (n) => Number(n).toLocaleString("en-US");

export const counted = (n, one, many = `${one}s`) => `${count(n)} ${n === 1 ? one : many}`;

export const rounded = (x) => Number(x.toPrecision(3)).toString();

export function duration(millis) {
  if (millis < 1) {
    return `${rounded(millis * 1000)} µs`;
  }
  return millis < 1000 ? `${rounded(millis)} ms` : `${rounded(millis / 1000)} s`;
}

export function size(bytes) {
  const units = ["B", "KB", "MB", "GB", "TB"];
  const power = Math.min(Math.floor(Math.log10(Math.max(1, bytes)) / 3), units.length - 1);
  return `${rounded(bytes / 1000 ** power)} ${units[power]}`;
}

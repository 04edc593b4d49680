export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function sumOf<T>(values: readonly T[], pick: (value: T) => number): number {
  return sum(values.map((value) => pick(value)));
}
